import { type Address, type Hex, isHex, numberToHex } from 'viem'
import { unlessNetworkFails } from '../errors.js'
import { isObject } from '../is-object.js'
import { SAFE_SETUP } from '../safe/factory-calls.js'
import { getBlock, getCode } from './eth.js'
import { type LogSearch, searchLogs } from './log-search.js'
import type { Rpc } from './rpc.js'

const PROBES_PER_ROUND_TRIP = 9n

/** The first block in which an address has code. Only a node that keeps old state can say. */
async function firstBlockWithCode(rpc: Rpc, address: Address, head: bigint): Promise<bigint> {
  let [without, within] = [0n, head]
  while (within - without > 1n) {
    const step = (within - without + PROBES_PER_ROUND_TRIP) / (PROBES_PER_ROUND_TRIP + 1n)
    const blocks: bigint[] = []
    for (let block = without + step; block < within; block += step) blocks.push(block)
    const codes = await Promise.all(blocks.map((block) => getCode(rpc, address, numberToHex(block))))
    without = blocks.filter((_, index) => codes[index] === '0x').at(-1) ?? without
    within = blocks.find((block) => block > without) ?? within
  }
  return within
}

/** Looks for the Safe's own `SafeSetup`: a node cannot pick out one proxy from the logs of a 1.3.0 factory. */
export async function searchSetupLog(rpc: Rpc, address: Address): Promise<LogSearch> {
  const filter = { address, topics: [SAFE_SETUP] }
  const head = (await getBlock(rpc)).number
  // Where ranges are limited, a search of a long chain would end before it reached an old Safe.
  const block = await firstBlockWithCode(rpc.withoutRetries(), address, head).catch(unlessNetworkFails)
  const inBlock = block === undefined ? undefined : await searchLogs(rpc, filter, { from: block, to: block })
  if (inBlock?.logs.length) return inBlock
  return searchLogs(rpc, filter, { from: 0n, to: head }, { isEnough: (logs) => logs.length > 0 })
}

const inputOf = (call: unknown): Hex | undefined =>
  isObject(call) && isHex(call.input) ? (call.input.toLowerCase() as Hex) : undefined

/** Many nodes find only recent transactions by hash, and still have their blocks. */
export async function readInput(rpc: Rpc, txHash: Hex, blockNumber?: bigint): Promise<Hex | undefined> {
  const input = inputOf(await rpc.request('eth_getTransactionByHash', txHash).catch(unlessNetworkFails))
  if (input || blockNumber === undefined) return input
  const block = await rpc.request('eth_getBlockByNumber', numberToHex(blockNumber), true)
  const all: unknown[] = isObject(block) && Array.isArray(block.transactions) ? block.transactions : []
  return inputOf(all.find((each) => isObject(each) && each.hash === txHash))
}

/** The inputs of the calls that a transaction made, if the node traces. */
export async function readInnerInputs(rpc: Rpc, txHash: Hex): Promise<Hex[]> {
  const trace = rpc.withoutRetries().request('debug_traceTransaction', txHash, { tracer: 'callTracer' })
  const frames = [await trace.catch(unlessNetworkFails)]
  for (const frame of frames) {
    if (isObject(frame) && Array.isArray(frame.calls)) for (const inner of frame.calls) frames.push(inner)
  }
  return frames.flatMap((frame) => inputOf(frame) ?? [])
}
