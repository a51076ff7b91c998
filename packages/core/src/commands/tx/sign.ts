import type { CommandResult, Input } from '../../command-line/declare.js'
import { progressFields, progressWords, whatNext } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { transactionRequest } from '../../safe/transaction.js'
import { done } from '../../view/layout.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { subjectOf } from '../../workflows/sign/nested.js'
import { signAsOwner } from '../../workflows/sign/sign.js'
import { recount, saveChecked } from '../../workflows/status/status.js'
import type { sign } from './index.js'

export async function run(context: Context, input: Input<typeof sign>): Promise<CommandResult> {
  const { status, present, keepOuter, fields } = await subjectOf(
    context,
    await resolveTransaction(context, input.tx, input.nonce),
    input,
  )
  const { transaction } = status
  const request = transactionRequest(transaction, transaction.tx)
  const { signer, words, added } = await signAsOwner(context, {
    ...status,
    snapshot: transaction.snapshot,
    request,
    present,
  })
  await keepOuter()
  const after = await recount(context, status, await saveChecked(context, status, added))
  return {
    message: 'Transaction signed successfully',
    data: { ...progressFields(after), signer, ...fields },
    view: [done(`${words}: ${progressWords(after)}`), ...whatNext(after, true)],
  }
}
