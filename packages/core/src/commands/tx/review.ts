import type { Run } from '../../command-line/declare.js'
import { failureOn } from '../../command-line/results/fail-on.js'
import { signatureFields, storedFields } from '../../command-line/results/signatures.js'
import { reviewFields } from '../../review/view/json.js'
import { transactionLines } from '../../review/view/transaction.js'
import { verdictLines } from '../../review/view/verdict.js'
import { nextStep, plural, shellWord } from '../../view/layout.js'
import { resolveForReview } from '../../workflows/resolve/transactions.js'
import { keepLookedUpMethods } from '../../workflows/sign/looked-up-methods.js'
import { readStatusAndReview } from '../../workflows/sign/review.js'
import { showPanel } from '../../workflows/sign/show-panel.js'
import { assertNotVoid, isOpen, openSafe } from '../../workflows/status/status.js'
import type { review as declared } from './index.js'

export const run: Run<typeof declared> = async (context, input) => {
  const transaction = await resolveForReview(context, input)
  const onChain = await openSafe(context, transaction)
  const { status, review } = await readStatusAndReview(context, onChain, transaction, input)
  assertNotVoid(status)
  await keepLookedUpMethods(context, review)
  const canRepeat = isOpen(status.state) && context.ui.canAsk && input.tx.length < 100
  const reference = `${shellWord(input.tx)}${input.nonce ? ` --nonce ${transaction.tx.nonce}` : ''}${context.options.offline ? ' --offline' : ''}`
  const { stored, unstoredSigners: unstored } = await storedFields(context, status)
  const toKeep = stored ? `To merge ${plural(unstored.length, 'signature')} not stored here yet` : 'To store it here'
  const keep = !input.nonce && (!stored || unstored.length > 0) ? [nextStep(`tx import ${reference}`, toKeep)] : []
  const next = canRepeat ? [...keep, nextStep(`tx ${status.ready ? 'execute' : 'sign'} ${reference}`), ''] : []
  const { ui, options } = context
  await showPanel(context, ({ panelOf }) => panelOf(review))
  if (!options.json && !options.quiet) await ui.page(transactionLines(review, input.raw), ui.print)
  return {
    message: 'Transaction reviewed',
    data: {
      ...reviewFields(review, input.raw),
      ...signatureFields(status),
      stored,
      unstoredSigners: unstored,
    },
    view: [...next, ...verdictLines(review)],
    failure: failureOn(input.failOn, 'review', review.findings),
  }
}
