import type { Run } from '../../command-line/declare.js'
import { progressFields, progressWords, signedFields, whatNext } from '../../command-line/results/signatures.js'
import { done } from '../../view/layout.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { reviewForOwner, saveSigned } from '../../workflows/sign/nested.js'
import { chooseSigning } from '../../workflows/sign/sign.js'
import type { sign } from './index.js'

export const run: Run<typeof sign> = async (context, input) => {
  const signReview = await chooseSigning(context, input)
  const toSign = await reviewForOwner(context, await resolveTransaction(context, input.tx, input.nonce), input)
  const { signer, words, added } = await signReview(toSign.review, toSign.outer?.review)
  const after = await saveSigned(context, toSign, added)
  return {
    message: 'Transaction signed successfully',
    data: { ...progressFields(after), signer, ...signedFields(toSign) },
    view: [done(`${words}: ${progressWords(after)}`), ...whatNext(after, true)],
  }
}
