import { numberToHex } from 'viem'
import { networkError, unlessNetworkFails } from '../errors.js'
import { EXECUTION_TOPICS } from '../safe/events.js'
import { type MinedLog, readLogs } from './eth.js'
import type { Rpc } from './rpc.js'
import { unlessRefused } from './rpc-errors.js'
import type { SafeState } from './safe-state.js'

const MAX_REQUESTS = 24
/** Some public nodes search only about a hundred blocks back. */
const FIRST_SPAN = 64n
const GROWTH = 20n
/** Some nodes hang on a range that is too long, rather than refuse it. */
const REQUEST_LIMIT_MS = 6000

/** `undefined` if the node refuses the range. */
export async function executionLogs(
  rpc: Rpc,
  safe: SafeState,
  from: bigint,
  to: bigint,
): Promise<MinedLog[] | undefined> {
  const range = { fromBlock: numberToHex(from), toBlock: numberToHex(to) }
  const reading = rpc
    .request('eth_getLogs', { address: safe.domain.safe, topics: [EXECUTION_TOPICS], ...range })
    .then((logs) => readLogs(rpc, logs, 'eth_getLogs'), unlessRefused)
  let timer: ReturnType<typeof setTimeout> | undefined
  const tooSlow = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(networkError('The search of logs took too long.', '')), REQUEST_LIMIT_MS)
  })
  return Promise.race([reading, tooSlow]).finally(() => clearTimeout(timer))
}

/** The Safe's newest `wanted` executions or more, as far back as the node will search. Oldest first. */
export async function recentExecutions(rpc: Rpc, safe: SafeState, wanted: bigint): Promise<MinedLog[]> {
  const logs: MinedLog[] = []
  async function search(): Promise<void> {
    let [end, span, mayGrow] = [safe.block.number, FIRST_SPAN, true]
    for (let request = 0; request < MAX_REQUESTS && end >= 0n && span > 0n && logs.length < wanted; request++) {
      const start = end >= span ? end - span + 1n : 0n
      // Only the newest blocks can turn up by waiting.
      const found = await executionLogs(request === 0 ? rpc : rpc.withoutRetries(), safe, start, end)
      if (found) {
        logs.unshift(...found)
        end = start - 1n
        if (mayGrow) span *= GROWTH
      } else {
        span /= 3n
        mayGrow = false
      }
    }
  }
  await search().catch(unlessNetworkFails)
  return logs
}
