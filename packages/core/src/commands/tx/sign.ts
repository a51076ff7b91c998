import type { Run } from '../../command-line/declare.js'
import { progressFields, progressWords, signedFields, whatNext } from '../../command-line/results/signatures.js'
import { done } from '../../view/layout.js'
import { resolveForReview } from '../../workflows/resolve/transactions.js'
import { reviewForOwner, saveSigned } from '../../workflows/sign/nested.js'
import { chooseSigning } from '../../workflows/sign/sign.js'
import type { sign } from './index.js'

export const run: Run<typeof sign> = async (context, input) => {
  const signReview = await chooseSigning(context, input)
  const toSign = await reviewForOwner(context, await resolveForReview(context, input), input)
  const { signer, words, added } = await signReview(toSign.review, toSign.outer?.review)
  const after = await saveSigned(context, toSign, added)
  const reminder = added.length > 0 ? ['The signature is stored only here, until you share, push or execute this.'] : []
  return {
    message: 'Transaction signed successfully',
    data: { ...progressFields(after), signer, ...signedFields(toSign) },
    view: [done(`${words}: ${progressWords(after)}`), ...reminder, ...whatNext(after, true)],
  }
}
