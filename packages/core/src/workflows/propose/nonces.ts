import type { Context } from '../../context.js'
import { badInput, hasCode } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import { isOffline } from '../../network/connect.js'
import type { LiveSafe } from '../../network/safe-state.js'
import { countSignatures } from '../../network/signature-count.js'
import { type Proposal, signedPayloadOf } from '../../safe/proposal.js'
import { describeNonces, missingNonces, type NonceSpan } from '../../safe/queue.js'
import { keySigners } from '../../safe/signatures.js'
import {
  listQueue,
  readTransactions,
  recordOnService,
  type StoredTransaction,
  wasOnService,
} from '../../store/transactions.js'
import { plural } from '../../view/layout.js'
import { dim } from '../../view/text.js'
import type { Account } from '../resolve/accounts.js'

/** A transaction further ahead than this, mistyped or planted, is not taken for part of the queue. */
const QUEUE_REACH = 1000n
const SERVICE_SECONDS = 2

type LiveAccount = Account & { live: LiveSafe }

export interface NonceChoice {
  nonce: bigint
  isGiven: boolean
  /** What the service holds before this nonce and, if the nonce was given, what already has it. */
  atService: StoredTransaction[]
  /** There is a service, and it could not be read. */
  serviceFailed: boolean
  /** The earlier nonces for which no transaction is known. */
  missing: NonceSpan[]
}

/** What the service holds in a range of nonces, or `undefined` if it was not read. A failure is only a warning. */
async function readService(
  context: Context,
  account: LiveAccount,
  from: bigint,
  to: bigint,
): Promise<StoredTransaction[] | undefined> {
  if (!account.chain.serviceUrl || (await isOffline(context))) return undefined
  const { fetchNoncesWithin } = await import('../sync/fetch.js')
  try {
    const found = await context.ui.progress('Asking the service', () =>
      fetchNoncesWithin(context, account, { from, to }, SERVICE_SECONDS),
    )
    await recordOnService(context.storage, found)
    return found.filter(({ signsChainId }) => signsChainId === account.live.safe.domain.signsChainId)
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    context.ui.warn(`${error.message} A transaction that waits there may have the same nonce as this one.`)
    return undefined
  }
}

async function isSignedByOwner({ safe }: LiveSafe, proposal: Proposal): Promise<boolean> {
  const claimed = proposal.signatures.filter(({ signer }) => safe.owners.includes(signer))
  const { unchecked } = await countSignatures(signedPayloadOf(proposal), claimed, undefined)
  return keySigners(unchecked).length > 0
}

/**
 * The service's word is enough to skip a nonce, since a delegate's proposal has no signature to check. To jump a gap,
 * which would hold up the new transaction, takes a current owner's signature.
 */
async function nonceAfter(live: LiveSafe, start: bigint, proposals: readonly Proposal[]): Promise<bigint> {
  let next = start
  for (const proposal of proposals.toSorted((a, b) => Number(a.tx.nonce - b.tx.nonce))) {
    const { nonce } = proposal.tx
    if (nonce === next || (nonce > next && (await isSignedByOwner(live, proposal)))) next = nonce + 1n
  }
  return next
}

export function warnOfGap({ ui }: Context, { safe }: LiveSafe, missing: readonly NonceSpan[]): void {
  if (missing.length === 0) return
  ui.warn(
    `The queue has a gap, which this transaction will wait on: the Safe is at nonce ${safe.nonce}, and no transaction is known for ${describeNonces(missing)}.`,
  )
}

async function nextNonce(context: Context, account: LiveAccount): Promise<NonceChoice> {
  const { storage, ui } = context
  const { chain, address, live } = account
  const [from, to] = [live.safe.nonce, live.safe.nonce + QUEUE_REACH]
  const remote = await readService(context, account, from, to)
  const stored = await listQueue(storage, chain.chainId, address, from, to)
  const afterStored = stored.reduce((next, { nonce }) => (nonce >= next ? nonce + 1n : next), from)
  const nonce = await nonceAfter(live, afterStored, remote ?? [])
  const atService = (remote ?? []).filter(({ tx }) => tx.nonce < nonce)

  const remoteNonces = new Set(atService.map(({ tx }) => tx.nonce))
  const missing = missingNonces([...remoteNonces, ...stored.map((entry) => entry.nonce)], from, nonce)
  warnOfGap(context, live, missing)
  if (atService.length > 0)
    ui.show([dim(`This comes after ${plural(atService.length, 'transaction')} at the service.`)])

  // Its nonce is not reused unasked: the service may only be behind.
  const onlyHere = remote ? stored.filter((entry) => !remoteNonces.has(entry.nonce)) : []
  for (const { safeTxHash, tx } of (await readTransactions(storage, onlyHere)).filter(wasOnService))
    ui.warn(
      `This will wait on ${safeTxHash}, which the service no longer lists. --nonce ${tx.nonce} would take its place.`,
    )
  return { nonce, isGiven: false, atService, serviceFailed: Boolean(chain.serviceUrl) && !remote, missing }
}

async function atGivenNonce(
  context: Context,
  account: LiveAccount,
  nonce: bigint,
  count: number,
): Promise<NonceChoice> {
  const { chain, address, live } = account
  const from = live.safe.nonce
  const remote = await readService(context, account, from, nonce + BigInt(count - 1))
  const atService = remote ?? []
  const stored = await listQueue(context.storage, chain.chainId, address, from, nonce)
  const missing = missingNonces(
    [...atService.map(({ tx }) => tx), ...stored].map((each) => each.nonce),
    from,
    nonce,
  )
  warnOfGap(context, live, missing)
  return { nonce, isGiven: true, atService, serviceFailed: Boolean(chain.serviceUrl) && !remote, missing }
}

/** The first of `count` consecutive nonces: the one that is given, or the next after all that wait here and at the service. */
export async function chooseNonce(
  context: Context,
  { live, ...account }: Account & { live?: LiveSafe },
  given: string | undefined,
  count: number,
): Promise<NonceChoice> {
  if (given === undefined) {
    if (live) return nextNonce(context, { ...account, live })
    throw badInput(
      '--nonce is missing, and cannot be read offline.',
      'Read it on a connected machine with `safe account info`.',
    )
  }
  const nonce = givenNonce(live, given)
  if (live) return atGivenNonce(context, { ...account, live }, nonce, count)
  return { nonce, isGiven: true, atService: [], serviceFailed: false, missing: [] }
}

export function givenNonce(live: LiveSafe | undefined, given: string): bigint {
  const nonce = parseUint(given, '--nonce')
  if (live && nonce < live.safe.nonce)
    throw badInput(
      `Nonce ${nonce} is already used; the Safe is at ${live.safe.nonce}.`,
      'Leave out --nonce to take the next.',
    )
  return nonce
}

/** Names the service's other transactions at a proposal's nonce, and returns their hashes. */
export function warnOfRivals({ ui }: Context, { safeTxHash, tx }: Proposal, atService: readonly Proposal[]): string[] {
  const rivals = atService
    .filter((other) => other.tx.nonce === tx.nonce && other.safeTxHash !== safeTxHash)
    .map((other) => other.safeTxHash)
  for (const rival of rivals)
    ui.warn(`${safeTxHash} competes for nonce ${tx.nonce} with ${rival} at the service. Only one can be executed.`)
  return rivals
}
