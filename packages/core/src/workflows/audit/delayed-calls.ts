import { type Address, encodePacked, type Hex, keccak256, parseAbi, toEventSelector } from 'viem'
import type { MinedLog } from '../../network/eth.js'
import { type SearchOptions, searchLogs } from '../../network/log-search.js'
import type { Call } from '../../safe/transaction.js'
import { callOf, eventIn } from './events.js'
import type { AuditedModule } from './modules.js'
import type { AuditSource } from './source.js'

const abi = parseAbi([
  'event TransactionAdded(uint256 indexed number, bytes32 indexed hash, address to, uint256 value, bytes data, uint8 operation)',
])

const hashOf = ({ to, value, data, operation }: Call): Hex =>
  keccak256(encodePacked(['address', 'uint256', 'bytes', 'uint8'], [to, value, data, operation]))

/** By the hash that a Delay holds it to, which is computed here. */
function callsByHash(logs: readonly MinedLog[]): Map<Hex, Call> {
  const calls = logs.flatMap((log) => eventIn(abi, log) ?? []).map(({ args }) => callOf(args))
  return new Map(calls.map((call) => [hashOf(call), call]))
}

/** Fills in the calls that wait in Delays. */
export async function findDelayedCalls(
  { rpc, safe, gaps }: AuditSource,
  modules: readonly AuditedModule[],
  onProgress: SearchOptions['onProgress'],
): Promise<void> {
  const entries = modules.flatMap(({ address, delay }) => (delay?.waiting ?? []).map((entry) => ({ address, entry })))
  if (entries.length === 0) return
  const hashes = [...new Set(entries.map(({ entry }) => entry.hash))]
  const filter = {
    address: [...new Set<Address>(entries.map(({ address }) => address))],
    topics: [toEventSelector(abi[0]), null, hashes],
  }
  const isEnough = (logs: readonly MinedLog[]): boolean => callsByHash(logs).size === hashes.length
  const { logs, reason } = await searchLogs(rpc, filter, { from: 0n, to: safe.block.number }, { onProgress, isEnough })
  const calls = callsByHash(logs)
  for (const { entry } of entries) entry.call = calls.get(entry.hash)
  if (entries.some(({ entry }) => !entry.call))
    gaps.push({
      part: 'modules',
      message: `Not every call that waits in a Delay was found. ${reason ?? 'The RPC has no log of it.'}`,
    })
}
