import type { Context } from '../../context.js'
import { assertOpen, assess, locateSafe, type Standing } from '../../review/standing.js'
import { fieldLines, hashLines, safeLines, signatureLines } from '../../review/standing-view.js'
import { readLabels } from '../../store/address-book.js'
import type { StoredTransaction } from '../../store/transactions.js'

export async function examine(context: Context, transaction: StoredTransaction): Promise<Standing> {
  const standing = await assess(context, await locateSafe(context, transaction), transaction)
  assertOpen(standing)
  return standing
}

/** Every path to a signature, an approval or an execution goes through here. */
export async function presentReview(context: Context, standing: Standing): Promise<void> {
  const { transaction, tally } = standing
  const labels = await readLabels(context.storage, standing.chain)
  context.ui.show([
    ...safeLines(standing, transaction, labels),
    '',
    ...fieldLines(standing, labels),
    '',
    ...signatureLines(standing, transaction, tally, labels),
    '',
    ...hashLines(transaction),
    '',
  ])
}
