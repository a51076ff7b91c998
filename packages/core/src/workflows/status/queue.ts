import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import type { LiveSafe, SafeOnChain } from '../../network/safe-state.js'
import { countSignatures, withoutLeftOut } from '../../network/signature-count.js'
import { type Proposal, signedPayloadOf } from '../../safe/proposal.js'
import {
  ascending,
  EMPTY_QUEUE,
  MOST_APPLIED,
  missingNonces,
  pickPerNonce,
  type QueueBefore,
} from '../../safe/queue.js'
import { listQueue, readTransactions } from '../../store/transactions.js'

const SERVICE_SECONDS = 2

async function waitingAtService(
  context: Context,
  { chain, live: { safe } }: Required<SafeOnChain>,
  before: bigint,
): Promise<Proposal[]> {
  const { fetchNoncesWithin } = await import('../sync/fetch.js')
  const range = { from: safe.nonce, to: before - 1n }
  try {
    return await fetchNoncesWithin(context, { chain, address: safe.domain.safe }, range, SERVICE_SECONDS)
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    context.ui.warn(`${error.message} What waits there is not taken into account.`)
    return []
  }
}

/** Rivals are ranked by their signatures, and a file or a service can claim any number of those. */
function withRivalsChecked(live: LiveSafe, candidates: readonly Proposal[]): Promise<Proposal[]> {
  const { contested } = pickPerNonce(candidates)
  return Promise.all(
    candidates.map(async (candidate) => {
      if (!contested.includes(candidate.tx.nonce)) return candidate
      const { leftOut } = await countSignatures(signedPayloadOf(candidate), candidate.signatures, live)
      return { ...candidate, signatures: withoutLeftOut(candidate.signatures, leftOut) }
    }),
  )
}

/** The transactions that come before a nonce. The service is asked only if some are not stored here. */
export async function readQueueBefore(
  context: Context,
  { chain, live }: SafeOnChain,
  nonce: bigint,
): Promise<QueueBefore> {
  if (!live || nonce <= live.safe.nonce) return EMPTY_QUEUE
  const { domain, nonce: from } = live.safe
  const entries = await listQueue(context.storage, chain.chainId, domain.safe, from, nonce - 1n)
  const storedNonces = entries.map((entry) => entry.nonce)
  const lacksSome = missingNonces(storedNonces, from, nonce).length > 0
  const remote = lacksSome && chain.serviceUrl ? await waitingAtService(context, { chain, live }, nonce) : []

  const taken = ascending([...storedNonces, ...remote.map(({ tx }) => tx.nonce)])
  const applied = taken.slice(0, MOST_APPLIED)
  const stored = await readTransactions(
    context.storage,
    entries.filter((entry) => applied.includes(entry.nonce)),
  )
  const candidates = [...stored, ...remote].filter(
    ({ tx, signsChainId }) => applied.includes(tx.nonce) && signsChainId === domain.signsChainId,
  )
  const picked = pickPerNonce(await withRivalsChecked(live, candidates))
  const known = [...picked.transactions.map(({ tx }) => tx.nonce), ...taken.slice(MOST_APPLIED)]
  return { ...picked, missing: missingNonces(known, from, nonce), beyondLimit: taken.length - applied.length }
}
