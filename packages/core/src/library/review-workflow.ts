// The library's only contact with the review: the steps of `tx review`, and its JSON view.
import { signatureFields, storedFields } from '../command-line/results/signatures.js'
import type { Context } from '../context.js'
import { reviewFields } from '../review/view/json.js'
import type { StoredTransaction } from '../store/transactions.js'
import { readStatusAndReview } from '../workflows/sign/review.js'
import { assertNotVoid, openSafe } from '../workflows/status/status.js'

export async function reviewAsJson(
  context: Context,
  transaction: StoredTransaction,
  { raw, noAbiLookup }: { raw: boolean; noAbiLookup: boolean },
): Promise<object> {
  const onChain = await openSafe(context, transaction)
  const { status, review } = await readStatusAndReview(context, onChain, transaction, { noAbiLookup, abi: [] })
  assertNotVoid(status)
  return { ...reviewFields(review, raw), ...signatureFields(status), ...(await storedFields(context, status)) }
}
