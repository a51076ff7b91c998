import { decodeEventLog, encodeEventTopics, erc20Abi, type Hex, numberToHex, zeroAddress } from 'viem'
import { networkError, unlessThrows } from '../errors.js'
import { allowanceAbi, type Spend } from '../safe/allowance.js'
import type { Baseline } from '../store/pending-sends.js'
import type { MinedLog } from './eth.js'
import { searchLogs } from './log-search.js'
import type { Rpc } from './rpc.js'
import type { SendEnding } from './send-ending.js'
import { readLimit } from './spending-limits.js'

export interface PaidSpend {
  txHash: Hex
  /** Absent for the coin, and where there is no receipt to look in. */
  isReportedByToken?: boolean
}

const eventName = 'ExecuteAllowanceTransfer'
const [TRANSFER] = encodeEventTopics({ abi: erc20Abi, eventName: 'Transfer' })

/** The payments in these logs that came out of the same limit, and whether each is this one. */
function paymentsIn(logs: readonly MinedLog[], spend: Spend): { txHash: Hex; isSame: boolean }[] {
  return logs.flatMap(({ address, topics, data, txHash }) => {
    if (address !== spend.module.toLowerCase()) return []
    const event = unlessThrows(() => decodeEventLog({ abi: allowanceAbi, topics: topics as [Hex], data }))
    if (!event?.args) return []
    const { safe, delegate, token, to, value } = event.args
    if (safe !== spend.safe || delegate !== spend.delegate || token !== spend.token) return []
    return [{ txHash, isSame: to === spend.to && value === spend.amount }]
  })
}

/**
 * The transaction that made a payment by the ending's block. `undefined` is proof that none did: the limit's nonce
 * counts its payments, and each since the baseline was seen to be another. Anything less is a network error.
 */
export async function findSpend(
  rpc: Rpc,
  spend: Spend,
  baseline: Baseline,
  { receipt, block }: SendEnding,
): Promise<PaidSpend | undefined> {
  const { token, safe, module, delegate } = spend
  if (receipt && paymentsIn(receipt.logs, spend).some(({ isSame }) => isSame)) {
    const isTransfer = ({ address, topics }: MinedLog) => address === token.toLowerCase() && topics[0] === TRANSFER
    return {
      txHash: receipt.txHash,
      isReportedByToken: token === zeroAddress ? undefined : receipt.logs.some(isTransfer),
    }
  }
  const unknown = () => networkError('The RPC does not show whether the payment was made.', 'Use another RPC.')
  const range = { from: BigInt(baseline.block) + 1n, to: block.number }
  if (receipt?.ok || range.to < range.from - 1n) throw unknown()

  const { nonce } = await readLimit(rpc, { safe, module, block: numberToHex(block.number) }, delegate, token)
  const count = Number(BigInt.asUintN(16, nonce - BigInt(baseline.nonce)))
  if (count === 0) return undefined
  const topics = encodeEventTopics({ abi: allowanceAbi, eventName, args: { safe } })
  const isEnough = (logs: readonly MinedLog[]): boolean => paymentsIn(logs, spend).length >= count
  const { logs } = await searchLogs(rpc, { address: module, topics }, range, { isEnough })
  const paid = paymentsIn(logs, spend).find(({ isSame }) => isSame)
  if (!paid && !isEnough(logs)) throw unknown()
  return paid && { txHash: paid.txHash }
}
