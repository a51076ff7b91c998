// `@safe-cli/core/library`: the portable part of what the installed package exports. Its declarations are published.
import { readTransactionFields } from '../library/fields.js'
import type { ReviewOptions, TransactionFields, TransactionHashes, TransactionReview } from '../library/types.js'
import type { Platform } from '../ports/platform.js'
import { runCommand as runWithSession } from '../run-command.js'
import { hashTransaction as hashInDomain } from '../safe/transaction.js'

export { type ErrorCode, SafeError } from '../errors.js'
export type * from '../library/types.js'
export type { Platform }

/** The three hashes that a signer compares. It throws a `SafeError` that names a bad field. */
export function hashTransaction(fields: TransactionFields): TransactionHashes {
  const { domain, tx } = readTransactionFields(fields)
  return hashInDomain(domain, tx)
}

/** The review's code is loaded on first use. */
export async function reviewSource(
  source: unknown,
  options: ReviewOptions,
  fallback: Platform,
): Promise<TransactionReview> {
  return (await import('../library/review.js')).reviewSource(source, options, fallback)
}

/** Runs one command line, given without the leading `safe`, and resolves to its exit code. It never rejects. */
export const runCommand: (
  platform: Platform,
  argv: readonly string[],
  options?: { signal?: AbortSignal },
) => Promise<number> = runWithSession
