import type { Context } from '../../context.js'
import { recount, saveChecked } from '../../review/standing.js'
import { transactionRequest } from '../../safe/transaction.js'
import { done } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { signAsOwner } from '../shared/signing.js'
import { resolveTransaction } from '../shared/transactions.js'
import type { sign } from './index.js'
import { progressFields, progressWords, whatNext } from './progress.js'
import { subjectOf } from './subject.js'

export async function run(context: Context, input: Input<typeof sign>): Promise<Outcome> {
  const { standing, present, keepOuter, fields } = await subjectOf(
    context,
    await resolveTransaction(context, input.tx, input.nonce),
    input,
  )
  const { transaction } = standing
  const request = transactionRequest(transaction, transaction.tx)
  const { signer, words, added } = await signAsOwner(context, {
    ...standing,
    snapshot: transaction.snapshot,
    request,
    present,
  })
  await keepOuter()
  const after = await recount(context, standing, await saveChecked(context, standing, added))
  return {
    message: 'Transaction signed successfully',
    data: { ...progressFields(after), signer, ...fields },
    view: [done(`${words}: ${progressWords(after)}`), ...whatNext(after, true)],
  }
}
