import { type Address, type Hex, numberToHex } from 'viem'
import { hasCode, type SafeError } from '../errors.js'
import { sleep, throwIfCancelled } from '../waiting.js'
import { type MinedLog, readLogs } from './eth.js'
import type { Rpc } from './rpc.js'
import { isMissingBlock, RpcRefusal } from './rpc-errors.js'

export const SEARCH_LIMITS = { requests: 300, logs: 100_000, seconds: 120 }
/** The limits on a range that nodes commonly have, to step down through. */
const SPANS = [10_000_000n, 1_000_000n, 100_000n, 50_000n, 10_000n, 5000n, 2000n, 1000n, 500n, 100n, 10n, 1n]
const RANGES_PER_ROUND_TRIP = 10
/** Each may have cost a time-out. */
const MOST_SILENCES = 4
const LAG = { waits: 5, milliseconds: 1000 }
const TOO_MANY_LOGS = /results|response size|too many logs|\d+ logs|MB in one reply/i

export interface LogFilter {
  address?: Address | readonly Address[]
  topics: readonly (Hex | readonly Hex[] | null)[]
}

/** Both ends are included. */
export interface BlockRange {
  from: bigint
  to: bigint
}

export interface LogSearch {
  /** Oldest first. */
  logs: MinedLog[]
  /** Oldest first. Only if this is empty are `logs` all that there are. */
  unsearched: BlockRange[]
  /** Why some blocks were not searched, as a sentence. Absent if `isEnough` ended the search. */
  reason?: string
}

export interface SearchOptions {
  /** The share of the blocks that has been searched, from 0 to 1. */
  onProgress?(share: number): void
  /** Ends the search early. */
  isEnough?(logs: readonly MinedLog[], unsearched: readonly BlockRange[]): boolean
}

type Answer = { range: BlockRange } & (
  | { status: 'found'; logs: MinedLog[] }
  | { status: 'behind' | 'crowded' | 'refused' | 'silent'; reason: string; logs?: MinedLog[] }
)

/** Some nodes cut an answer off at a round count, and do not say so. */
const mayBeCutOff = (count: number): boolean => count >= 100 && (count % 50 === 0 || Number.isInteger(Math.log2(count)))

const lengthOf = ({ from, to }: BlockRange): bigint => to - from + 1n
const countBlocks = (ranges: readonly BlockRange[]): bigint => ranges.reduce((sum, range) => sum + lengthOf(range), 0n)

function statusOf(error: SafeError): 'crowded' | 'refused' | 'silent' {
  if (TOO_MANY_LOGS.test(error.message)) return 'crowded'
  return error instanceof RpcRefusal ? 'refused' : 'silent'
}

async function ask(rpc: Rpc, filter: LogFilter, range: BlockRange, isNewest: boolean): Promise<Answer> {
  const method = 'eth_getLogs'
  const { peer } = rpc.endpoints
  const [head, answer] = await Promise.allSettled([
    // A node that is behind may answer for the blocks that it has, and say nothing of the rest.
    isNewest ? rpc.quantity('eth_blockNumber') : range.to,
    rpc
      .request(method, { ...filter, fromBlock: numberToHex(range.from), toBlock: numberToHex(range.to) })
      .then((logs) => readLogs(rpc, logs, method)),
  ])
  throwIfCancelled(rpc.options.signal)
  const lacksNewest =
    isNewest && answer.status === 'rejected' && isMissingBlock(answer.reason) && lengthOf(range) === 1n
  if (lacksNewest || (head.status === 'fulfilled' && head.value < range.to))
    return { range, status: 'behind', reason: `${peer} has not reached block ${range.to}.` }
  if (answer.status === 'rejected') {
    const error: unknown = answer.reason
    if (!hasCode(error, 'network')) throw error
    return { range, status: statusOf(error), reason: error.message }
  }
  const logs = answer.value
  if (!mayBeCutOff(logs.length)) return { range, status: 'found', logs }
  return { range, status: 'crowded', logs, reason: `${peer} seems to give at most ${logs.length} logs.` }
}

/** Sorts ranges, and joins those that touch. */
function joined(ranges: readonly BlockRange[]): BlockRange[] {
  const result: BlockRange[] = []
  for (const range of [...ranges].sort((a, b) => (a.from < b.from ? -1 : 1))) {
    const last = result.at(-1)
    if (last && last.to + 1n === range.from) last.to = range.to
    else result.push({ ...range })
  }
  return result
}

/** Removes the newest blocks from `open`, as up to `count` ranges of up to `span` blocks. */
function takeNewest(open: BlockRange[], span: bigint, count: number): BlockRange[] {
  const taken: BlockRange[] = []
  while (taken.length < count) {
    const range = open.pop()
    if (!range) break
    const from = lengthOf(range) > span ? range.to - span + 1n : range.from
    taken.push({ from, to: range.to })
    if (from > range.from) open.push({ from: range.from, to: from - 1n })
  }
  return taken
}

/**
 * The logs of a range of blocks, in one request if the node allows that. Otherwise it is asked for ever shorter ranges,
 * newest first, within `SEARCH_LIMITS`. A failing node does not throw: the result says what was left out.
 */
export async function searchLogs(
  client: Rpc,
  filter: LogFilter,
  whole: BlockRange,
  { onProgress, isEnough }: SearchOptions = {},
): Promise<LogSearch> {
  // A refusal of a range often reads like an outage, and would be repeated in vain.
  const rpc = client.withoutRetries()
  const deadline = Date.now() + SEARCH_LIMITS.seconds * 1000
  const crowdedBlocks: BlockRange[] = []
  let logs: MinedLog[] = []
  let open = whole.from <= whole.to ? [whole] : []
  let [span, longestSpan] = [lengthOf(whole), lengthOf(whole)]
  let [requests, silences, waits, width] = [0, 0, 0, 1]
  let lastFailure: string | undefined

  function result(reason: string | undefined): LogSearch {
    const unsearched = joined([...open, ...crowdedBlocks])
    logs.sort((a, b) => Number(a.blockNumber - b.blockNumber))
    return { logs, unsearched, reason: unsearched.length > 0 ? reason : undefined }
  }

  while (open.length > 0) {
    if (isEnough?.(logs, [...open, ...crowdedBlocks])) return result(undefined)
    if (logs.length > SEARCH_LIMITS.logs) return result(`A search stops after ${SEARCH_LIMITS.logs} logs.`)
    if (Date.now() > deadline) return result(`A search stops after ${SEARCH_LIMITS.seconds} seconds.`)
    if (requests >= SEARCH_LIMITS.requests)
      return result(`A search stops after ${SEARCH_LIMITS.requests} requests. ${lastFailure}`)

    const ranges = takeNewest(open, span, Math.min(width, SEARCH_LIMITS.requests - requests))
    requests += ranges.length
    const answers = await Promise.all(ranges.map((range) => ask(rpc, filter, range, range.to === whole.to)))
    logs = logs.concat(answers.flatMap((answer) => (answer.status === 'found' ? answer.logs : [])))
    const [failure, ...others] = answers.filter((answer) => answer.status !== 'found')
    const isCrowdedBlock = failure?.status === 'crowded' && lengthOf(failure.range) === 1n
    // A block cannot be asked for in parts, so what came of it is kept.
    if (isCrowdedBlock) logs = logs.concat(failure.logs ?? [])
    if (failure) (isCrowdedBlock ? crowdedBlocks : open).push(failure.range)
    open = joined([...open, ...others.map(({ range }) => range)])
    onProgress?.(1 - Number(countBlocks(open)) / Number(lengthOf(whole)))

    if (!failure) {
      // Past a crowded stretch, longer ranges pass again.
      const longer = SPANS.filter((each) => each > span && each <= longestSpan).at(-1)
      width = longer ? 1 : RANGES_PER_ROUND_TRIP
      span = longer ?? span
      continue
    }
    lastFailure = failure.reason
    width = 1
    if (failure.status === 'behind') {
      if (++waits > LAG.waits) return result(lastFailure)
      await sleep(LAG.milliseconds, rpc.options.signal)
    } else if (!isCrowdedBlock) {
      const shorter = SPANS.find((each) => each < lengthOf(failure.range))
      if (failure.status === 'silent') silences++
      if (!shorter || silences === MOST_SILENCES) return result(lastFailure)
      span = shorter
      if (failure.status !== 'crowded') longestSpan = shorter
    }
  }
  return result(lastFailure)
}

/** As in "blocks 0 to 99 and 120". */
export function describeBlocks(ranges: readonly BlockRange[]): string {
  const texts = ranges.slice(0, 3).map(({ from, to }) => (from === to ? `${from}` : `${from} to ${to}`))
  if (ranges.length > texts.length) texts.push(`${countBlocks(ranges.slice(texts.length))} more`)
  return `${countBlocks(ranges) === 1n ? 'block' : 'blocks'} ${texts.join(' and ')}`
}
