import type { Run } from '../../command-line/declare.js'
import { reviewFields } from '../../review/view/json.js'
import { draftLines } from '../../review/view/transaction.js'
import { verdictLines } from '../../review/view/verdict.js'
import { readDraft } from '../../store/drafts.js'
import { nextStep, plural, shellWord } from '../../view/layout.js'
import { bold } from '../../view/text.js'
import { ownerOf } from '../../workflows/draft/add.js'
import { previewOf } from '../../workflows/draft/proposal.js'
import { openAccount } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { readStatusAndReview } from '../../workflows/sign/review.js'
import type { show } from './index.js'

export const run: Run<typeof show> = async (context, input) => {
  const { storage, ui, options } = context
  const account = await resolveAccount(context, input.account)
  const draft = await readDraft(storage, ownerOf(account))
  const count = draft.calls.length
  if (count === 0) return { message: 'The draft is empty', data: { count, calls: [], findings: [] } }
  const opened = await openAccount(context, account)
  const { review } = await readStatusAndReview(context, opened, await previewOf(context, opened, draft, input), input)
  const message = `The draft has ${plural(count, 'call')}, and is no transaction yet`
  if (!options.json && !options.quiet) await ui.page([bold(message), ...draftLines(review, input.raw)], ui.print)
  return {
    message,
    data: { ...reviewFields(review, input.raw), count },
    view: [nextStep(`draft propose ${shellWord(input.account)}`), '', ...verdictLines(review)],
  }
}
