import type { Context } from '../../context.js'
import type { TransactionReview } from '../../review/review-data.js'
import { fittingMethods } from '../../safe/carried-methods.js'
import { recordMethods } from '../../store/transactions.js'
import { methodsToCarry } from '../propose/methods.js'

/** Keeps what a review looked up with the stored transaction, for the co-signers who cannot look anything up. */
export async function keepLookedUpMethods(
  { storage }: Context,
  { calls, transaction }: TransactionReview,
): Promise<void> {
  const uses = calls.flatMap(({ isLookedUp, decoding, data }) =>
    isLookedUp && decoding?.exact ? [{ entry: decoding.entry, data }] : [],
  )
  const found = fittingMethods(methodsToCarry(uses), transaction.tx.data) ?? []
  if (found.some((method) => !transaction.methods?.includes(method))) await recordMethods(storage, transaction, found)
}
