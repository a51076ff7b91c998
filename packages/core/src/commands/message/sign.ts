import type { CommandResult, Input } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { rawHashOf } from '../../formats/message.js'
import { reviewMessage } from '../../review/message-review.js'
import { messageRequest } from '../../safe/message.js'
import { done, nextStep, shortHash } from '../../view/layout.js'
import { keepMessage, messageFields, readMessageStatus, resolveMessage } from '../../workflows/messages/messages.js'
import { acceptDangers, parseAccepted } from '../../workflows/sign/dangers.js'
import { signAsOwner } from '../../workflows/sign/sign.js'
import type { sign } from './index.js'

export async function run(context: Context, input: Input<typeof sign>): Promise<CommandResult> {
  const accepted = parseAccepted(input.acceptRisk)
  const status = await readMessageStatus(context, await resolveMessage(context, input.message, input))
  const { message, signatureCount } = status
  const { findings, lines } = await reviewMessage(context, status, message, signatureCount)
  async function present(): Promise<void> {
    context.ui.show(lines)
    await acceptDangers(context, findings, accepted)
  }
  const request = messageRequest(message, rawHashOf(message.content))
  const { signer, words, added } = await signAsOwner(context, {
    ...status,
    snapshot: message.snapshot,
    request,
    present,
  })
  const after = await keepMessage(context, status, added)
  const hash = shortHash(message.safeMessageHash)
  return {
    message: 'Message signed successfully',
    data: { ...messageFields(after), signer, findings },
    view: [
      done(`${words}: ${progressWords(after)}`),
      after.signature
        ? nextStep(`message verify ${hash}`)
        : nextStep(`message export ${hash} -o message.json`, 'For a co-signer'),
    ],
  }
}
