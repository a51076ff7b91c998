import { flagOf, type Input, type Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { progressWords } from '../../command-line/results/signatures.js'
import { badInput } from '../../errors.js'
import { hashesOfMessage } from '../../formats/message.js'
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

const FOR_SIGNING: readonly (keyof Input<typeof sign>)[] = [
  'signature',
  'signer',
  'keystore',
  'acceptRisk',
  'descriptor',
]

const signOnChain: Run<typeof sign> = async (context, input) => {
  const unused = FOR_SIGNING.find((key) => [input[key] ?? []].flat().length > 0)
  if (unused)
    throw badInput(
      `${flagOf(unused)} does not go with --on-chain, which only makes a transaction.`,
      'Give it to `safe tx sign` afterwards.',
    )
  const status = await readMessageStatus(context, await resolveMessage(context, input.message, input))
  const { proposeSigning } = await import('../../workflows/messages/on-chain.js')
  const { account, transaction } = await proposeSigning(context, status, input)
  const { safeMessageHash, rawMessageHash } = hashesOfMessage(status.message, status.message.content)
  return proposed(account, transaction, 'Sign message transaction created', { safeMessageHash, rawMessageHash }, [
    ['Does', `Mark the message ${rawMessageHash} as signed, for good`],
  ])
}

export const run: Run<typeof sign> = async (context, input) => {
  if (input.onChain) return signOnChain(context, input)
  if (input.nonce !== undefined || input.draft)
    throw badInput(
      `${input.draft ? '--draft' : '--nonce'} is for a transaction, and this makes none.`,
      'Add --on-chain, or leave it out.',
    )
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
