import { type Address, zeroAddress } from 'viem'
import { hasCode } from '../errors.js'
import { type LiveSafe, readSafe, type SafeOnChain, type SafeSettings } from '../network/safe-state.js'
import { readTokens } from '../network/tokens.js'
import type { StoragePort } from '../ports/storage.js'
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

export async function readControlFacts(
  storage: StoragePort,
  { chain, live }: SafeOnChain,
  { proposal, queue, calls, written }: ControlInput,
): Promise<ControlFacts> {
  const changes = calls.flatMap(({ actions }) => actions).filter((action) => action.kind === 'owners')
  const isSimulatedChange = written && ownershipOf(written.after) !== ownershipOf(written.before)
  const starts = new Map<Address, VersionedSettings[]>()
  if (changes.length === 0 && !isSimulatedChange) return { starts, tokens: new Set() }
  if (!live) {
    for (const each of new Set([...calls.flatMap(({ approves }) => approves ?? []), proposal]))
      starts.set(each.safe, await claimedStages(storage, chain, each))
    return { starts, tokens: new Set() }
  }

  starts.set(proposal.safe, stagesOf(chain, live.safe, queue.transactions))
  const others = [...new Set(changes.map(({ safe }) => safe))].filter((safe) => safe !== proposal.safe)
  await Promise.all(
    others.slice(0, MOST.safes).map(async (address) => {
      const state = await readOtherSafe(live, chain, address)
      if (state) starts.set(address, [state])
    }),
  )
  const owners = new Set([
    ...(written?.after.owners ?? []),
    ...changes.flatMap(({ added }) => added ?? []),
    ...[...starts.values()].flat().flatMap((settings) => settings.owners),
  ])
  const claims = await readTokens(live.rpc, [...owners].slice(0, MOST.owners))
  const tokens = [...claims].filter(([, { symbol, decimals, nft }]) => nft || (symbol && decimals !== undefined))
  return { starts, tokens: new Set(tokens.map(([address]) => address)) }
}
