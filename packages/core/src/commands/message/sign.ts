import type { Run } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signatures.js'
import { withConfirmation } from '../../review/confirm.js'
import { reviewMessage } from '../../review/message-review.js'
import { descriptionFields } from '../../review/view/json.js'
import { wordingOf } from '../../review/wording.js'
import { done, nextStep, shortHash } from '../../view/layout.js'
import { keepMessage, messageFields, readMessageStatus, resolveMessage } from '../../workflows/messages/messages.js'
import { parseAccepted } from '../../workflows/sign/dangers.js'
import { readDescriptors } from '../../workflows/sign/descriptors.js'
import { chooseSigning } from '../../workflows/sign/sign.js'
import type { sign } from './index.js'

export const run: Run<typeof sign> = async (context, input) => {
  parseAccepted(input.acceptRisk)
  const signReview = await chooseSigning(context, input)
  const descriptors = await readDescriptors(context, input.descriptor)
  const status = await readMessageStatus(context, await resolveMessage(context, input.message, input))
  const { message, signatureCount } = status
  const review = await withConfirmation(
    context,
    await reviewMessage(context, status, message, signatureCount, descriptors),
  )
  const { signer, words, added } = await signReview(review)
  const after = await keepMessage(context, status, added)
  const hash = shortHash(message.safeMessageHash)
  return {
    message: 'Message signed successfully',
    data: {
      ...messageFields(after),
      signer,
      description: descriptionFields(review.description, wordingOf(review)),
      findings: review.findings,
      confirmation: review.confirmation,
    },
    view: [
      done(`${words}: ${progressWords(after)}`),
      after.signature
        ? nextStep(`message verify ${hash}`)
        : nextStep(`message export ${hash} -o message.json`, 'For a co-signer'),
    ],
  }
}
