import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { countSignatures } from '../../network/signature-count.js'
import {
  applyQueued,
  type QueuedChanges,
  queuedChangesReader,
  type VersionedSettings,
} from '../../review/simulate/queued-settings.js'
import { signedPayloadOf } from '../../safe/proposal.js'
import { ascending, describeNonces, pickPerNonce } from '../../safe/queue.js'
import { signsChainId } from '../../safe/versions.js'
import {
  listQueue,
  mergeTransactions,
  readTransactions,
  type StoredTransaction,
  wasOnService,
} from '../../store/transactions.js'
import type { NonceChoice } from './nonces.js'
import type { LiveAccount } from './propose.js'

const MAY_DIFFER = 'If the settings turn out otherwise, this change may fail or undo another.'

/** A Safe's settings as the transactions before a nonce will leave them. */
export interface QueuedSettings {
  settings: VersionedSettings
  /** What a change of owners keeps unless it is told otherwise. */
  keptThreshold: number
  buildsOn: { safeTxHash: Hex; nonce: bigint }[]
  /** Why the settings may turn out otherwise. */
  doubts: string[]
}

interface Candidate {
  transaction: StoredTransaction
  changes: QueuedChanges
  /** It came from the service, and no owner stands behind it. */
  isUnsigned: boolean
}

const touchesSettings = ({ steps, doubt }: QueuedChanges): boolean => steps.length > 0 || doubt !== undefined

/** Every transaction, here or at the service, at an earlier nonce where one of them touches the settings. */
async function readCandidates(
  { storage }: Context,
  { chain, address, live }: LiveAccount,
  { nonce, atService }: NonceChoice,
): Promise<Candidate[]> {
  const entries = await listQueue(storage, chain.chainId, address, live.safe.nonce, nonce - 1n)
  const byHash = new Map<Hex, StoredTransaction>()
  for (const stored of await readTransactions(storage, entries)) byHash.set(stored.safeTxHash, stored)
  for (const remote of atService.filter(({ tx }) => tx.nonce < nonce))
    byHash.set(remote.safeTxHash, mergeTransactions(byHash.get(remote.safeTxHash), remote))

  const changesOf = queuedChangesReader(chain)
  const all = [...byHash.values()].map((transaction) => ({ transaction, changes: changesOf(transaction) }))
  const nonces = new Set(all.filter(({ changes }) => touchesSettings(changes)).map((each) => each.transaction.tx.nonce))
  return Promise.all(
    all
      .filter(({ transaction }) => nonces.has(transaction.tx.nonce))
      .map(async ({ transaction, changes }) => {
        const { counted } = await countSignatures(signedPayloadOf(transaction), transaction.signatures, live)
        // Only what counts may decide between rivals.
        const signatures = counted.map((signature) => ({ ...signature, signedAt: transaction.createdAt }))
        const isUnsigned = wasOnService(transaction) && counted.length === 0
        return { transaction: { ...transaction, signatures }, changes, isUnsigned }
      }),
  )
}

/** An unsigned proposal never takes the place of a rival that an owner stands behind. */
function likeliestOf(rivals: readonly Candidate[]): Candidate | undefined {
  const backed = rivals.filter(({ isUnsigned }) => !isUnsigned)
  const [picked] = pickPerNonce((backed.length > 0 ? backed : rivals).map((each) => each.transaction)).transactions
  return rivals.find(({ transaction }) => transaction === picked)
}

function follow({ chain, live }: LiveAccount, candidates: readonly Candidate[]): Omit<QueuedSettings, 'keptThreshold'> {
  let settings: VersionedSettings = live.safe
  const buildsOn: QueuedSettings['buildsOn'] = []
  const doubts: string[] = []
  for (const nonce of ascending(candidates.map(({ transaction }) => transaction.tx.nonce))) {
    const hashesChainId = signsChainId(settings.version)
    const rivals = candidates.filter(
      ({ transaction }) => transaction.tx.nonce === nonce && transaction.signsChainId === hashesChainId,
    )
    const outcomes = new Map(rivals.map((rival) => [rival, applyQueued(chain, settings, rival.changes)]))
    for (const [{ transaction }, { failure }] of outcomes)
      if (failure)
        doubts.push(`${transaction.safeTxHash} at nonce ${nonce} cannot succeed, and is not built on: ${failure}.`)
    const possible = rivals.filter((rival) => !outcomes.get(rival)?.failure)
    const picked = likeliestOf(possible)
    if (!picked) continue

    const { safeTxHash } = picked.transaction
    const named = `${safeTxHash} at nonce ${nonce}`
    const others = possible.filter((rival) => rival !== picked).map(({ transaction }) => transaction.safeTxHash)
    if (others.length > 0)
      doubts.push(`This expects ${named} to be executed, and not its rival ${others.join(' or ')}. ${MAY_DIFFER}`)
    if (picked.changes.doubt) doubts.push(`${named} ${picked.changes.doubt}. ${MAY_DIFFER}`)
    if (picked.changes.steps.length === 0) continue
    if (picked.isUnsigned) doubts.push(`This builds on ${named}, which no owner has signed. ${MAY_DIFFER}`)
    buildsOn.push({ safeTxHash, nonce })
    settings = outcomes.get(picked)?.settings ?? settings
  }
  return { settings, buildsOn, doubts }
}

export async function readQueuedSettings(
  context: Context,
  account: LiveAccount,
  choice: NonceChoice,
): Promise<QueuedSettings> {
  const candidates = await readCandidates(context, account, choice)
  const { settings, buildsOn, doubts } = follow(account, candidates)
  if (choice.missing.length > 0) doubts.push(`Nothing is known of ${describeNonces(choice.missing)}. ${MAY_DIFFER}`)
  if (choice.serviceFailed) doubts.push(`What waits only at the service is not built on. ${MAY_DIFFER}`)

  // Otherwise whoever can post to the service could have an owner propose a lower threshold unawares.
  const backed = candidates.filter(({ isUnsigned }) => !isUnsigned)
  const keptThreshold = Math.max(settings.threshold, follow(account, backed).settings.threshold)
  return { settings, keptThreshold, buildsOn, doubts }
}
