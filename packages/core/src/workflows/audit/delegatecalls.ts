import { type Address, type Hex, zeroAddress } from 'viem'
import { recognise } from '../../network/contracts.js'
import { getStorage } from '../../network/eth.js'
import { requireSafe } from '../../network/safe-state.js'
import { contractsByAddress, type DecodedCall, decodeTransaction, flatten } from '../../review/decode/calls.js'
import { mentionsIn } from '../../review/mentions.js'
import { SENTINEL } from '../../safe/abi.js'
import type { KnownContract } from '../../safe/deployments.js'
import { mappingSlot, SLOTS } from '../../safe/slots.js'
import type { Call } from '../../safe/transaction.js'
import { type Executed, ExecutionReader } from './executed-calls.js'
import type { Activity } from './history-logs.js'
import { findPastSingletons } from './singletons.js'
import { type AuditSource, atMost, leavesGap } from './source.js'

const MOST = { transactions: 2000, suspects: 200 }
/** A transaction's data may be long, and a reply has a limit. */
const TRANSACTIONS_PER_ROUND_TRIP = 200

/** Where something was executed. `by` is a module, if not the owners or the Safe's set-up. */
export interface Occasion {
  txHash: Hex
  blockNumber: bigint
  by: 'owners' | 'setup' | Address
}

export interface Past {
  /** Those to code that is no official library. */
  delegatecalls: (Occasion & { to: Address })[]
  unreadExecutions: Occasion[]
  /** Owners and modules that the Safe obeys, and does not list. */
  hidden: { address: Address; role: 'owner' | 'module' }[]
}

async function readExecuted(source: AuditSource, activities: readonly Activity[]): Promise<Map<Activity, Executed>> {
  const reader = new ExecutionReader(source)
  const executed = new Map(activities.map((activity) => [activity, reader.fromLogs(activity)]))
  const open = activities.filter((activity) => executed.get(activity)?.unread.length).slice(-MOST.transactions)
  while (open.length > 0) {
    const some = open.splice(-TRANSACTIONS_PER_ROUND_TRIP)
    await Promise.all(some.map(async (activity) => executed.set(activity, await reader.fromTransaction(activity))))
  }
  return executed
}

/** A call that the Safe makes to itself or to a module leaves logs of its own, so only delegatecalls are followed. */
function delegatecallsIn(call: DecodedCall): DecodedCall[] {
  return call.operation === 1 ? [call, ...call.children.flatMap(delegatecallsIn)] : []
}

/** Of the libraries that these calls run, those whose code is the official one. */
async function verifyLibraries(source: AuditSource, calls: readonly Call[]): Promise<Map<Address, KnownContract>> {
  const { rpc, chain, address } = source
  const contracts = contractsByAddress(chain)
  const made = calls.flatMap((call) => flatten(decodeTransaction(address, call, { contracts })))
  const used = new Set(made.filter(({ library }) => library).map(({ to }) => to))
  const verified = await Promise.all([...used].map((library) => recognise(rpc, chain, library)))
  return new Map(verified.flatMap((contract) => (contract ? [[contract.address, contract]] : [])))
}

/** The Safe's lists are linked through its mappings. An entry that nothing links to still counts. */
async function findHidden(source: AuditSource, suspects: readonly Address[]): Promise<Past['hidden']> {
  const { rpc, address: safe } = source
  const roles = [
    { role: 'owner', slot: SLOTS.owners, listed: source.safe.owners },
    { role: 'module', slot: SLOTS.modules, listed: source.safe.modules },
  ] as const
  const distinct = [...new Set(suspects)].filter((address) => address !== SENTINEL && address !== zeroAddress)
  const asked = atMost(source, 'history', MOST.suspects, 'addresses that may be hidden owners or modules', distinct)
  const reads = asked.flatMap((address) =>
    roles.map(async ({ role, slot, listed }) => {
      if (listed.includes(address)) return []
      return BigInt(await getStorage(rpc, safe, mappingSlot(address, slot))) === 0n ? [] : [{ address, role }]
    }),
  )
  const found = (await Promise.all(reads)).flat()
  if (found.length === 0) return []
  // One that was added while the logs were searched is not hidden.
  const { owners, modules } = await requireSafe(rpc, source.chain, safe)
  return found.filter(({ address, role }) => !(role === 'owner' ? owners : modules).includes(address))
}

/** `calls` are the plain calls that the Safe was seen to make. */
export async function readPast(
  source: AuditSource,
  activities: readonly Activity[],
): Promise<Past & { calls: Call[] }> {
  const [executed, singletons] = await Promise.all([
    readExecuted(source, activities),
    findPastSingletons(source, activities),
  ])
  const setups = (activity: Activity): Call[] =>
    activity.initializers.filter((to) => to !== zeroAddress).map((to) => ({ to, value: 0n, data: '0x', operation: 1 }))
  const runs = [...executed].flatMap(([activity, { calls }]) => [
    ...setups(activity).map((call) => ({ activity, call, by: 'setup' as const })),
    ...calls.map(({ call, module }) => ({ activity, call, by: module ?? ('owners' as const) })),
  ])
  const delegated = runs.filter(({ call }) => call.operation === 1)
  const contracts = await verifyLibraries(
    source,
    delegated.map(({ call }) => call),
  )

  const occasion = ({ txHash, blockNumber }: Activity, by: Occasion['by']): Occasion => ({ txHash, blockNumber, by })
  const delegatecalls: Past['delegatecalls'] = singletons.map(({ activity, to }) => {
    const by = activity.initializers.length > 0 ? 'setup' : (activity.modules[0] ?? 'owners')
    return { ...occasion(activity, by), to }
  })
  const calls = runs.map(({ call }) => call)
  const unreadExecutions = [...executed].flatMap(([activity, { unread }]) =>
    unread.map(({ module }) => occasion(activity, module ?? 'owners')),
  )
  const suspects = [...activities.flatMap(({ modules }) => modules), ...singletons.map(({ to }) => to)]
  for (const { activity, call, by } of delegated) {
    const made = delegatecallsIn(decodeTransaction(source.address, call, { contracts }))
    for (const { children } of made) calls.push(...children)
    const unknown = made.filter(({ library }) => !library)
    for (const to of new Set(unknown.map(({ to }) => to))) delegatecalls.push({ ...occasion(activity, by), to })
    for (const { to, data } of unknown) suspects.push(to, ...mentionsIn(data).addresses.slice(0, MOST.suspects + 1))
    if (made.some(hidesCalls)) unreadExecutions.push(occasion(activity, by))
  }
  const hidden = await findHidden(source, suspects).catch(leavesGap(source, 'history', 'hidden owners and modules'))
  return {
    delegatecalls,
    unreadExecutions,
    hidden: hidden ?? [],
    calls: calls.filter(({ operation }) => operation === 0),
  }
}

/** Whether a library may have made delegatecalls that were not decoded. The log of a set-up does not hold its data. */
function hidesCalls({ library, decoding, problem }: DecodedCall): boolean {
  const mayDelegate = library?.role === 'multiSend' || library?.role === 'simulateTxAccessor'
  return mayDelegate && (!decoding || problem !== undefined)
}
