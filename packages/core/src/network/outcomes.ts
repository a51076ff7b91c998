import { type Hex, numberToHex } from 'viem'
import { unlessNetworkFails } from '../errors.js'
import { isObject } from '../is-object.js'
import { encodeExecution, safeAbi } from '../safe/abi.js'
import { executionIn } from '../safe/events.js'
import type { Proposal } from '../safe/proposal.js'
import type { BlockStamp } from '../store/checkpoints.js'
import type { ChainOutcome } from '../store/transactions.js'
import { getBlock, getReceipt, type MinedLog, view } from './eth.js'
import { executionLogs, recentExecutions } from './execution-logs.js'
import type { Rpc } from './rpc.js'
import type { SafeState } from './safe-state.js'

/** A claim that an Ethereum transaction executed a Safe transaction. `safeTxHash` was computed here, with that nonce. */
export interface ExecutionHint {
  safeTxHash: Hex
  nonce: bigint
  txHash: Hex
}

/** Where a nonce was used, and what that meant for one transaction. */
interface NonceUse {
  state: ChainOutcome['state']
  txHash: Hex
  blockNumber: bigint
}

export const outcomeIn = (block: BlockStamp, state: ChainOutcome['state'], txHash: Hex | undefined): ChainOutcome => ({
  state,
  txHash,
  block: `${block.number}`,
  at: new Date(Number(block.timestamp) * 1000).toISOString(),
})

export const nonceAt = async (rpc: Rpc, safe: SafeState, block: Hex): Promise<bigint> =>
  (await view(rpc, { to: safe.domain.safe, abi: safeAbi, block }, 'nonce')) ?? 0n

/** How many nonces a block used, if `nonce` is among them, and otherwise 0. */
async function noncesUsedWith(rpc: Rpc, safe: SafeState, nonce: bigint, block: bigint): Promise<bigint> {
  if (block === 0n) return 0n
  const [before, after] = await Promise.all([
    nonceAt(rpc, safe, numberToHex(block - 1n)),
    nonceAt(rpc, safe, numberToHex(block)),
  ])
  return before <= nonce && nonce < after ? after - before : 0n
}

/** The block that used a nonce, by bisection. It needs a node that keeps old state. */
async function blockThatUsed(rpc: Rpc, safe: SafeState, nonce: bigint): Promise<bigint> {
  let [low, high] = [0n, safe.block.number]
  while (low < high) {
    const middle = (low + high) / 2n
    if ((await nonceAt(rpc, safe, numberToHex(middle))) > nonce) high = middle
    else low = middle + 1n
  }
  return low
}

/** Safe 1.0.0 emits nothing on success, so the block's own transactions are the only trace. */
async function silentExecutionIn(rpc: Rpc, blockNumber: bigint, { safe, tx }: Proposal): Promise<NonceUse | undefined> {
  const block = await rpc.request('eth_getBlockByNumber', numberToHex(blockNumber), true)
  const all = isObject(block) && Array.isArray(block.transactions) ? block.transactions.filter(isObject) : []
  const [sent, another] = all.filter(({ to }) => String(to).toLowerCase() === safe.toLowerCase())
  const input = String(sent?.input).toLowerCase()
  if (!sent || another || !input.startsWith('0x6a761202')) return undefined
  const txHash = rpc.asBytes(sent.hash, 'eth_getBlockByNumber')
  if (!(await getReceipt(rpc, txHash))?.ok) return undefined
  // Everything before the length of the signatures is fixed by the transaction's fields.
  return {
    state: input.startsWith(encodeExecution(tx, '0x').slice(0, -64).toLowerCase()) ? 'executed' : 'replaced',
    txHash,
    blockNumber,
  }
}

/** The event of this transaction, or of one among `rivals`, which are known to have the same nonce. */
function eventAmong(logs: readonly MinedLog[], proposal: Proposal, rivals: readonly Hex[]): NonceUse | undefined {
  for (const log of logs) {
    const event = executionIn(log, proposal.safe)
    if (event?.safeTxHash === proposal.safeTxHash) return { ...log, state: event.succeeded ? 'executed' : 'failed' }
    if (event && rivals.includes(event.safeTxHash)) return { ...log, state: 'replaced' }
  }
  return undefined
}

/** From 1.1.1 each nonce leaves one event. Counting back finds this one's, unless the node has missed some. */
async function byCountingBack(
  rpc: Rpc,
  safe: SafeState,
  recent: readonly MinedLog[],
  { tx }: Proposal,
): Promise<NonceUse | undefined> {
  const counted = recent.at(Number(tx.nonce - safe.nonce))
  if (!counted || safe.version === '1.0.0') return undefined
  const isSure =
    BigInt(recent.length) === safe.nonce || (await noncesUsedWith(rpc, safe, tx.nonce, counted.blockNumber)) > 0n
  return isSure ? { ...counted, state: 'replaced' } : undefined
}

/** A hint only says which receipt to read. The Safe's own event there is the proof. */
async function byHints(rpc: Rpc, hints: readonly ExecutionHint[], proposal: Proposal): Promise<NonceUse | undefined> {
  const relevant = hints.filter(({ nonce }) => nonce === proposal.tx.nonce).slice(0, 20)
  const receipts = await Promise.all(relevant.map(({ txHash }) => getReceipt(rpc, txHash)))
  const logs = receipts.flatMap((receipt) => receipt?.logs ?? [])
  const rivals = relevant.map(({ safeTxHash }) => safeTxHash)
  return eventAmong(logs, proposal, rivals)
}

async function byBisection(rpc: Rpc, safe: SafeState, proposal: Proposal): Promise<NonceUse | undefined> {
  const block = await blockThatUsed(rpc, safe, proposal.tx.nonce)
  const used = await noncesUsedWith(rpc, safe, proposal.tx.nonce, block)
  if (used === 0n) return undefined
  const logs = (await executionLogs(rpc, safe, block, block)) ?? []
  const own = eventAmong(logs, proposal, [])
  if (own) return own
  // Only when every nonce of the block is accounted for.
  if (logs[0] && BigInt(logs.length) === used) return { ...logs[0], state: 'replaced' }
  return safe.version === '1.0.0' ? silentExecutionIn(rpc, block, proposal) : undefined
}

/**
 * What became of transactions whose nonces the Safe has used. One that is missing from the result could not be
 * traced: an absence of logs is never taken for proof, since nodes drop old ones silently.
 */
export async function traceOutcomes<P extends Proposal>(
  rpc: Rpc,
  safe: SafeState,
  proposals: readonly P[],
  hintsFor: (untraced: readonly P[]) => Promise<ExecutionHint[]>,
): Promise<Map<Hex, ChainOutcome>> {
  const outcomes = new Map<Hex, ChainOutcome>()
  const untraced = (): P[] => proposals.filter(({ safeTxHash }) => !outcomes.has(safeTxHash))
  async function traceOne(proposal: P, find: (proposal: P) => Promise<NonceUse | undefined>): Promise<void> {
    const use = await find(proposal)
    if (!use) return
    const block = await getBlock(rpc, numberToHex(use.blockNumber))
    outcomes.set(proposal.safeTxHash, outcomeIn(block, use.state, use.txHash))
  }
  const traceBy = (find: (proposal: P) => Promise<NonceUse | undefined>): Promise<unknown> =>
    Promise.all(untraced().map((proposal) => traceOne(proposal, find).catch(unlessNetworkFails)))

  const history = rpc.withoutRetries()
  const oldest = proposals.reduce((lowest, { tx }) => (tx.nonce < lowest ? tx.nonce : lowest), safe.nonce)
  const recent = await recentExecutions(rpc, safe, safe.nonce - oldest)
  await traceBy(async (proposal) => {
    const rivals = proposals.filter(({ tx }) => tx.nonce === proposal.tx.nonce).map(({ safeTxHash }) => safeTxHash)
    return eventAmong(recent, proposal, rivals) ?? byCountingBack(history, safe, recent, proposal)
  })
  const hints = untraced().length > 0 ? await hintsFor(untraced()) : []
  await traceBy((proposal) => byHints(rpc, hints, proposal))
  await traceBy((proposal) => byBisection(history, safe, proposal))
  return outcomes
}
