import { type Hex, keccak256, numberToHex } from 'viem'
import { unlessNetworkFails } from '../errors.js'
import type { BlockStamp } from '../store/checkpoints.js'
import type { SignedSend } from '../store/pending-sends.js'
import { sleep } from '../waiting.js'
import { getBlock, getReceipt, type Receipt } from './eth.js'
import type { Rpc } from './rpc.js'

/** A node can show a nonce as used a little before it has the receipt. */
const RECEIPT_PAUSES_MS = [100, 400, 1000, 2000]

/** The sender's nonce is used, so nothing more can come of a submission's attempts. */
export interface SendEnding {
  /** By this block, whatever they did is done. */
  block: BlockStamp
  /** Absent if another transaction took the nonce, and also if the node will not or cannot give it. */
  receipt?: Receipt
  receiptRefused: boolean
}

export const lastAttempt = ({ attempts }: SignedSend): Hex => attempts.at(-1) as Hex

async function findReceipt(rpc: Rpc, { attempts }: SignedSend): Promise<{ receipt?: Receipt; refused: boolean }> {
  const answers = await Promise.allSettled(attempts.map((signed) => getReceipt(rpc, keccak256(signed))))
  const found = { receipt: undefined as Receipt | undefined, refused: false }
  for (const answer of answers) {
    if (answer.status === 'fulfilled') found.receipt ??= answer.value
    else {
      unlessNetworkFails(answer.reason)
      found.refused = true
    }
  }
  return found
}

export const isNonceUsed = async (
  rpc: Rpc,
  { sender, nonce }: Pick<SignedSend, 'sender' | 'nonce'>,
  block: string,
): Promise<boolean> => (await rpc.quantity('eth_getTransactionCount', sender, block)) > BigInt(nonce)

/** A receipt can come before its block, as a promise. `undefined` if the block then comes without the transaction. */
export async function blockThatHolds(rpc: Rpc, { blockNumber, txHash }: Receipt): Promise<BlockStamp | undefined> {
  const block = await getBlock(rpc, numberToHex(blockNumber))
  return block.txHashes?.includes(txHash) === false ? undefined : block
}

/** `undefined` while an attempt can still be mined, as far as this node shows. */
export async function findEnding(rpc: Rpc, pending: SignedSend): Promise<SendEnding | undefined> {
  let found = await findReceipt(rpc, pending)
  if (!found.receipt && !(await isNonceUsed(rpc, pending, 'latest'))) return undefined
  for (const pause of RECEIPT_PAUSES_MS) {
    if (found.receipt || found.refused) break
    await sleep(pause, rpc.options.signal)
    found = await findReceipt(rpc, pending)
  }
  const { receipt, refused } = found
  if (receipt) {
    const block = await blockThatHolds(rpc, receipt)
    return block && { block, receipt, receiptRefused: false }
  }
  // "Latest" is another block on each node behind a gateway. Only a numbered one can be reasoned from.
  const block = await getBlock(rpc)
  return (await isNonceUsed(rpc, pending, numberToHex(block.number))) ? { block, receiptRefused: refused } : undefined
}

export async function isKnownToNode(rpc: Rpc, pending: SignedSend): Promise<boolean> {
  const txHash = keccak256(lastAttempt(pending))
  return Boolean(await rpc.request('eth_getTransactionByHash', txHash).catch(unlessNetworkFails))
}
