import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { proposeDraft } from '../../workflows/draft/proposal.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import type { propose } from './index.js'

export const run: Run<typeof propose> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { transaction, made } = await proposeDraft(context, account, input)
  if (!made) return proposed(account, transaction, 'The draft had been proposed already')
  for (const warning of made.warnings) context.ui.warn(warning)
  return proposed(account, transaction, 'Transaction created successfully', made, [['Calls', `${made.count}`]])
}
