import { type Address, zeroAddress } from 'viem'
import { hasCode } from '../errors.js'
import { view } from '../network/eth.js'
import { unlessRefused } from '../network/rpc-errors.js'
import { type LiveSafe, readSafe, type SafeOnChain, type SafeSettings } from '../network/safe-state.js'
import { readTokens } from '../network/tokens.js'
import type { StoragePort } from '../ports/storage.js'
import { safeAbi } from '../safe/abi.js'
import type { Proposal } from '../safe/proposal.js'
import { MOST_APPLIED, pickPerNonce, type QueueBefore } from '../safe/queue.js'
import type { Chain } from '../store/chains.js'
import { listQueue, readTransactions } from '../store/transactions.js'
import type { ExplainedCall } from './decode/explain.js'
import { applyQueued, queuedChangesReader, type VersionedSettings } from './simulate/queued-settings.js'

const MOST = { safes: 50, owners: 200 }

/** What it takes to tell who will control a Safe. Nothing is read for a transaction that leaves all owners alone. */
export interface ControlFacts {
  /**
   * For each Safe whose owners or threshold change, the settings that the change may meet: today's first, and then
   * those after each queued change. Offline it is what a file claims.
   */
  starts: ReadonlyMap<Address, readonly VersionedSettings[]>
  /** The owners, old or new, that say they are tokens. */
  tokens: ReadonlySet<Address>
  /** For the Safe under review, the owners that are Safes which cannot sign without it. */
  dependents?: ReadonlyMap<Address, ReadonlySet<Address>>
  /** Whether all this comes from the chain. */
  isRead?: boolean
}

interface ControlInput {
  proposal: Proposal
  queue: QueueBefore
  calls: readonly ExplainedCall[]
  /** The Safe's settings around the transaction, in the simulation. */
  written?: { before: SafeSettings; after: SafeSettings }
}

const ownershipOf = ({ owners, threshold }: Pick<SafeSettings, 'owners' | 'threshold'>): string =>
  `${threshold} of ${owners.join()}`

function stagesOf(chain: Chain, today: VersionedSettings, queued: readonly Proposal[]): VersionedSettings[] {
  const stages = [today]
  for (const changes of queued.map(queuedChangesReader(chain))) {
    const { settings } = applyQueued(chain, stages.at(-1) ?? today, changes)
    if (settings !== stages.at(-1)) stages.push(settings)
  }
  return stages
}

/** Offline, a stored earlier transaction is taken to be still queued if it was made on the same snapshot. */
async function claimedStages(storage: StoragePort, chain: Chain, proposal: Proposal): Promise<VersionedSettings[]> {
  const { snapshot, safe, tx, signsChainId } = proposal
  if (!snapshot) return []
  const entries = await listQueue(storage, chain.chainId, safe, tx.nonce - BigInt(MOST_APPLIED), tx.nonce - 1n)
  const queued = (await readTransactions(storage, entries)).filter(
    (other) => !other.outcome && other.snapshot && ownershipOf(other.snapshot) === ownershipOf(snapshot),
  )
  // Not the snapshot's version: the form of the hash is signed, and tells all that matters here.
  const version = signsChainId ? '1.3.0' : '1.1.1'
  const claimed = { ...snapshot, version, modules: [], singleton: zeroAddress }
  return stagesOf(chain, claimed, pickPerNonce(queued).transactions)
}

async function readOtherSafe(
  { rpc }: LiveSafe,
  chain: Chain,
  address: Address,
): Promise<VersionedSettings | undefined> {
  try {
    return await readSafe(rpc, chain, address)
  } catch (error) {
    // Other contracts have functions with the same names.
    if (!hasCode(error, 'safe-not-found')) throw error
    return undefined
  }
}

const ownerChangesIn = (calls: readonly ExplainedCall[]) =>
  calls.flatMap(({ actions }) => actions).filter((action) => action.kind === 'owners')

/** Of these owners, the Safes that need the signature of `safe`, and have no module to act without it. */
async function readDependents(
  live: LiveSafe,
  chain: Chain,
  safe: Address,
  owners: readonly Address[],
): Promise<Set<Address>> {
  const dependents = new Set<Address>()
  async function check(owner: Address): Promise<void> {
    const itsOwners = await view(live.rpc, { to: owner, abi: safeAbi }, 'getOwners').catch(unlessRefused)
    if (owner === safe || !itsOwners?.includes(safe)) return
    const state = await readOtherSafe(live, chain, owner)
    if (state && state.threshold === state.owners.length && state.modules.length === 0) dependents.add(owner)
  }
  await Promise.all(owners.map(check))
  return dependents
}

/** Adds to `starts` the Safes that it lacks, and asks what their owners are. */
async function readChangedSafes(
  live: LiveSafe,
  chain: Chain,
  starts: Map<Address, VersionedSettings[]>,
  calls: readonly ExplainedCall[],
  simulatedOwners: readonly Address[] = [],
): Promise<ControlFacts> {
  const changes = ownerChangesIn(calls)
  const others = [...new Set(changes.map(({ safe }) => safe))].filter((safe) => !starts.has(safe))
  await Promise.all(
    others.slice(0, MOST.safes).map(async (address) => {
      const state = await readOtherSafe(live, chain, address)
      if (state) starts.set(address, [state])
    }),
  )
  const allOwners = new Set([
    ...simulatedOwners,
    ...changes.flatMap(({ added }) => added ?? []),
    ...[...starts.values()].flat().flatMap((settings) => settings.owners),
  ])
  const owners = [...allOwners].slice(0, MOST.owners)
  const { safe } = live.safe.domain
  // A transaction that also changes an owner Safe may be what frees it.
  const unchangedOwners = starts.has(safe) ? owners.filter((owner) => !starts.has(owner)) : []
  const [claims, dependents] = await Promise.all([
    readTokens(live.rpc, owners),
    readDependents(live, chain, safe, unchangedOwners),
  ])
  const tokens = [...claims].filter(([, { symbol, decimals, nft }]) => nft || (symbol && decimals !== undefined))
  return {
    isRead: true,
    starts,
    tokens: new Set(tokens.map(([address]) => address)),
    dependents: new Map([[safe, dependents]]),
  }
}

export async function readControlFacts(
  storage: StoragePort,
  { chain, live }: SafeOnChain,
  { proposal, queue, calls, written }: ControlInput,
): Promise<ControlFacts> {
  const isSimulatedChange = written && ownershipOf(written.after) !== ownershipOf(written.before)
  const starts = new Map<Address, VersionedSettings[]>()
  if (ownerChangesIn(calls).length === 0 && !isSimulatedChange) return { starts, tokens: new Set() }
  if (!live) {
    for (const each of new Set([...calls.flatMap(({ approves }) => approves ?? []), proposal]))
      starts.set(each.safe, await claimedStages(storage, chain, each))
    return { starts, tokens: new Set() }
  }

  starts.set(proposal.safe, stagesOf(chain, live.safe, queue.transactions))
  return readChangedSafes(live, chain, starts, calls, written?.after.owners)
}

/** For another Safe's transaction that is signed as a message. Without the chain, nothing is known of that Safe. */
export async function readMessageControlFacts(
  { chain, live }: SafeOnChain,
  calls: readonly ExplainedCall[],
): Promise<ControlFacts> {
  if (!live || ownerChangesIn(calls).length === 0) return { starts: new Map(), tokens: new Set() }
  return readChangedSafes(live, chain, new Map(), calls)
}
