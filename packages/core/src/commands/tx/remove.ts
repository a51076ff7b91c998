import type { Context } from '../../context.js'
import { removeTransaction } from '../../store/transactions.js'
import { done } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { findEntry } from '../shared/transactions.js'
import type { remove } from './index.js'

export async function run(context: Context, input: Input<typeof remove>): Promise<Outcome> {
  const entry = await findEntry(context, input.tx)
  await context.ui.confirm(`Forget ${entry.safeTxHash}, and the signatures collected here?`)
  await removeTransaction(context.storage, entry)
  const message = 'Transaction removed successfully'
  return {
    message,
    data: { safeTxHash: entry.safeTxHash },
    view: [
      done(message),
      `Signatures that others hold stay valid until nonce ${entry.nonce} is used; \`safe tx reject\` does that.`,
    ],
  }
}
