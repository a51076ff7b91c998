// What `import … from 'safe-cli'` gives. Every export is promised for good.
import {
  type Platform,
  type ReviewOptions,
  reviewSource,
  type TransactionReview,
  type TransactionSource,
} from '@safe-cli/core/library'
import { createNodePlatform } from './node-platform.js'

export {
  type ErrorCode,
  hashTransaction,
  type Platform,
  type ReviewOptions,
  runCommand,
  SafeError,
  type TransactionFields,
  type TransactionHashes,
  type TransactionReview,
  type TransactionSource,
} from '@safe-cli/core/library'
export { createNodePlatform, type NodePlatformOptions } from './node-platform.js'

// One for all reviews, so that they share their connections.
let fallback: Platform | undefined

/** Decodes, simulates and checks a transaction, as `safe tx review --json` does. It rejects with a `SafeError`. */
export async function reviewTransaction(
  source: TransactionSource,
  options: ReviewOptions = {},
): Promise<TransactionReview> {
  fallback ??= createNodePlatform()
  return reviewSource(source, options, fallback)
}
