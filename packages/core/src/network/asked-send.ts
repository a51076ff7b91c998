import { type Hex, numberToHex } from 'viem'
import { unlessNetworkFails } from '../errors.js'
import { isObject } from '../is-object.js'
import type { BlockStamp } from '../store/checkpoints.js'
import type { AskedSend } from '../store/pending-sends.js'
import { getBlock, getReceipt } from './eth.js'
import type { Rpc } from './rpc.js'
import { blockThatHolds, isNonceUsed, type SendEnding } from './send-ending.js'

/** What a node shows of a call that a wallet was asked to send. */
export interface Sighting {
  /** The newest block that the rest is true of. */
  block: BlockStamp
  /**
   * `waiting`: it may be in the node's pool. `unseen`: nothing shows that it was sent. `other-call`: the wallet's hash is
   * of another call, and mined.
   */
  status: 'waiting' | 'unseen' | 'other-call'
  /** That which the wallet chose. */
  nonce?: string
  /** Present once nothing more can come of it. */
  ending?: SendEnding
}

/** A wallet may give any hash, and a smart account wraps the call in one of its own. */
async function lookUp(
  rpc: Rpc,
  asked: AskedSend,
  txHash: Hex,
): Promise<{ isAsAsked: boolean; nonce?: string } | undefined> {
  const method = 'eth_getTransactionByHash'
  const tx = await rpc.request(method, txHash).catch(unlessNetworkFails)
  if (!isObject(tx)) return undefined
  const same = (shown: unknown, wanted: string): boolean => String(shown).toLowerCase() === wanted.toLowerCase()
  const isAsAsked = same(tx.from, asked.sender) && same(tx.to, asked.to) && same(tx.input, asked.data)
  return { isAsAsked, nonce: isAsAsked ? String(rpc.asQuantity(tx.nonce, method)) : undefined }
}

/** With no hash, anything that the sender has in the pool may be it. */
export async function hasWaiting(rpc: Rpc, { sender }: AskedSend, block: BlockStamp): Promise<boolean> {
  const [pending, mined] = await Promise.all([
    rpc.quantity('eth_getTransactionCount', sender, 'pending'),
    rpc.quantity('eth_getTransactionCount', sender, numberToHex(block.number)),
  ])
  return pending > mined
}

export async function lookFor(rpc: Rpc, asked: AskedSend): Promise<Sighting> {
  const { sender, txHash } = asked
  // The block comes first, so that whatever it holds has a receipt by the time that is asked for.
  const block = await getBlock(rpc)
  if (!txHash) return { block, status: (await hasWaiting(rpc, asked, block)) ? 'waiting' : 'unseen' }

  const [tx, receipt] = await Promise.all([
    lookUp(rpc, asked, txHash),
    getReceipt(rpc, txHash).catch(unlessNetworkFails),
  ])
  const nonce = tx?.nonce ?? asked.nonce
  const minedIn = receipt && (await blockThatHolds(rpc, receipt))
  if (minedIn) {
    // Success is believed only of the very call that was asked for.
    if (nonce === undefined && receipt.ok) return { block: minedIn, status: tx ? 'other-call' : 'waiting' }
    return { block: minedIn, status: 'waiting', nonce, ending: { block: minedIn, receipt, receiptRefused: false } }
  }
  // The wallet's own "speed up" and "cancel" reuse the nonce under another hash.
  const isOver = nonce !== undefined && (await isNonceUsed(rpc, { sender, nonce }, numberToHex(block.number)))
  return {
    block,
    status: tx ? 'waiting' : 'unseen',
    nonce,
    ending: isOver ? { block, receiptRefused: tx !== undefined } : undefined,
  }
}
