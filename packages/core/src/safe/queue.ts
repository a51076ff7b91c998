import type { Proposal } from './proposal.js'

/** How many earlier transactions a review applies. */
export const MOST_APPLIED = 20

export interface NonceSpan {
  first: bigint
  last: bigint
}

/** What must be executed before a transaction can be, as far as it is known. */
export interface QueueBefore {
  /** One for each nonce, in order. */
  transactions: Proposal[]
  /** Nonces at which that one was picked from several. */
  contested: bigint[]
  /** Nonces for which no transaction is known. */
  missing: NonceSpan[]
  /** How many more nonces have a transaction, past `MOST_APPLIED`. */
  beyondLimit: number
}

export const EMPTY_QUEUE: QueueBefore = { transactions: [], contested: [], missing: [], beyondLimit: 0 }

export const ascending = (nonces: Iterable<bigint>): bigint[] => [...new Set(nonces)].sort((a, b) => (a < b ? -1 : 1))

/** The nonces from `from` up to, and without, `before` that are not among `taken`. */
export function missingNonces(taken: Iterable<bigint>, from: bigint, before: bigint): NonceSpan[] {
  const spans: NonceSpan[] = []
  let first = from
  for (const nonce of [...ascending(taken).filter((each) => each >= from && each < before), before]) {
    if (nonce > first) spans.push({ first, last: nonce - 1n })
    first = nonce + 1n
  }
  return spans
}

export function spansOf(nonces: readonly bigint[]): NonceSpan[] {
  const spans: NonceSpan[] = []
  for (const nonce of ascending(nonces)) {
    const open = spans.at(-1)
    if (open?.last === nonce - 1n) open.last = nonce
    else spans.push({ first: nonce, last: nonce })
  }
  return spans
}

/** As in "nonces 1 to 24 and 30". */
export function describeNonces(spans: readonly NonceSpan[]): string {
  const parts = spans.slice(0, 8).map(({ first, last }) => (first === last ? `${first}` : `${first} to ${last}`))
  if (spans.length > parts.length) parts.push('others')
  const noun = spans.length === 1 && spans[0]?.first === spans[0]?.last ? 'nonce' : 'nonces'
  return `${noun} ${parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('')}`
}

/** Of rivals, the one with the most signatures is likeliest to be executed; then the newest, as a rejection is. */
const likeliestFirst = (a: Proposal, b: Proposal): number =>
  b.signatures.length - a.signatures.length || (a.createdAt < b.createdAt ? 1 : -1)

/** One transaction for each nonce, in order. */
export function pickPerNonce(candidates: readonly Proposal[]): Pick<QueueBefore, 'transactions' | 'contested'> {
  const picked: Pick<QueueBefore, 'transactions' | 'contested'> = { transactions: [], contested: [] }
  for (const nonce of ascending(candidates.map(({ tx }) => tx.nonce))) {
    const rivals = candidates.filter(({ tx }) => tx.nonce === nonce).sort(likeliestFirst)
    picked.transactions.push(...rivals.slice(0, 1))
    if (rivals.some(({ safeTxHash }) => safeTxHash !== rivals[0]?.safeTxHash)) picked.contested.push(nonce)
  }
  return picked
}
