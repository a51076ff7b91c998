import { type Hex, numberToHex } from 'viem'
import { isObject } from '../formats/json.js'
import { encodeExecution, safeAbi } from '../safe/abi.js'
import { EXECUTION_TOPICS, executionIn } from '../safe/events.js'
import type { Proposal } from '../safe/proposal.js'
import type { ChainOutcome } from '../store/transactions.js'
import { getBlock, getReceipt, type MinedLog, readLogs, view } from './eth.js'
import { type Rpc, unlessRefused } from './rpc.js'
import type { SafeState } from './safe-state.js'

const MAX_LOG_REQUESTS = 24

async function executionLogs(rpc: Rpc, safe: SafeState, from: bigint, to: bigint): Promise<MinedLog[] | undefined> {
  const filter = {
    address: safe.domain.safe,
    topics: [EXECUTION_TOPICS],
    fromBlock: numberToHex(from),
    toBlock: numberToHex(to),
  }
  return rpc.request('eth_getLogs', filter).then((logs) => readLogs(rpc, logs, 'eth_getLogs'), unlessRefused)
}

/** The Safe's newest `wanted` executions or more, as far back as the node will search. Oldest first. */
async function recentExecutions(rpc: Rpc, safe: SafeState, wanted: bigint): Promise<MinedLog[]> {
  let logs: MinedLog[] = []
  let end = safe.block.number
  let span = end + 1n
  for (let request = 0; request < MAX_LOG_REQUESTS && end >= 0n && span > 0n && logs.length < wanted; request++) {
    const start = end >= span ? end - span + 1n : 0n
    const found = await executionLogs(rpc, safe, start, end)
    if (found) [logs, end] = [[...found, ...logs], start - 1n]
    else span = span > 50_000n ? 50_000n : span / 5n
  }
  return logs
}

const nonceAt = async (rpc: Rpc, safe: SafeState, block: bigint): Promise<bigint> =>
  (await view(rpc, { to: safe.domain.safe, abi: safeAbi, block: numberToHex(block) }, 'nonce')) ?? 0n

async function usedIn(rpc: Rpc, safe: SafeState, nonce: bigint, block: bigint): Promise<boolean> {
  if (block === 0n) return false
  const [before, after] = await Promise.all([nonceAt(rpc, safe, block - 1n), nonceAt(rpc, safe, block)])
  return before <= nonce && nonce < after
}

/** The block that used a nonce, by bisection. It needs a node that keeps old state. */
async function blockThatUsed(rpc: Rpc, safe: SafeState, nonce: bigint): Promise<bigint> {
  let [low, high] = [0n, safe.block.number]
  while (low < high) {
    const middle = (low + high) / 2n
    if ((await nonceAt(rpc, safe, middle)) > nonce) high = middle
    else low = middle + 1n
  }
  return low
}

/** Safe 1.0.0 emits nothing on success, so the block's own transactions are the only trace. */
async function silentExecutionIn(
  rpc: Rpc,
  number: bigint,
  { safe, tx }: Proposal,
): Promise<Pick<ChainOutcome, 'state' | 'txHash'> | undefined> {
  const block = await rpc.request('eth_getBlockByNumber', numberToHex(number), true)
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
  }
}

/**
 * What became of transactions whose nonces the Safe has used. One that is missing from the result could not be
 * traced: an absence of logs is never taken for proof, since nodes drop old ones silently.
 */
export async function traceOutcomes(
  rpc: Rpc,
  safe: SafeState,
  proposals: readonly Proposal[],
): Promise<Map<Hex, ChainOutcome>> {
  const oldest = proposals.reduce((lowest, { tx }) => (tx.nonce < lowest ? tx.nonce : lowest), safe.nonce)
  const recent = await recentExecutions(rpc, safe, safe.nonce - oldest)
  const eventOf = (log: MinedLog) => executionIn(log, safe.domain.safe)
  const dated = async (state: ChainOutcome['state'], txHash: Hex | undefined, block: bigint): Promise<ChainOutcome> => {
    const { timestamp } = await getBlock(rpc, numberToHex(block))
    return { state, txHash, at: new Date(Number(timestamp) * 1000).toISOString() }
  }
  const ownIn = (logs: readonly MinedLog[], { safeTxHash }: Proposal): Promise<ChainOutcome> | undefined => {
    const log = logs.find((candidate) => eventOf(candidate)?.safeTxHash === safeTxHash)
    return log && dated(eventOf(log)?.succeeded ? 'executed' : 'failed', log.txHash, log.blockNumber)
  }

  async function trace(proposal: Proposal): Promise<ChainOutcome | undefined> {
    const own = ownIn(recent, proposal)
    if (own) return own
    const { nonce } = proposal.tx
    const sibling = proposals.filter(({ tx }) => tx.nonce === nonce).map(({ safeTxHash }) => safeTxHash)
    const known = recent.find((log) => sibling.includes(eventOf(log)?.safeTxHash ?? '0x'))
    // From 1.1.1 each nonce leaves one event. Counting back finds this one's, unless the node has missed some.
    const counted = recent.at(Number(nonce - safe.nonce))
    const isSure =
      counted && (BigInt(recent.length) === safe.nonce || (await usedIn(rpc, safe, nonce, counted.blockNumber)))
    const rival = known ?? (isSure && safe.version !== '1.0.0' ? counted : undefined)
    if (rival) return dated('replaced', rival.txHash, rival.blockNumber)
    const block = await blockThatUsed(rpc, safe, nonce)
    if (!(await usedIn(rpc, safe, nonce, block))) return undefined
    const logs = (await executionLogs(rpc, safe, block, block)) ?? []
    if (logs.length > 0) return ownIn(logs, proposal) ?? dated('replaced', logs[0]?.txHash, block)
    const silent = safe.version === '1.0.0' ? await silentExecutionIn(rpc, block, proposal) : undefined
    return silent && dated(silent.state, silent.txHash, block)
  }

  const outcomes = await Promise.all(proposals.map((proposal) => trace(proposal).catch(unlessRefused)))
  return new Map(proposals.flatMap(({ safeTxHash }, index) => (outcomes[index] ? [[safeTxHash, outcomes[index]]] : [])))
}
