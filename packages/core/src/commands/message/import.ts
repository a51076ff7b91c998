import type { Input, Outcome } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signing-progress.js'
import type { Context } from '../../context.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { done, fields } from '../../view/layout.js'
import { assessMessage, keepMessage, messageFields, readMessageFile } from '../../workflows/messages/messages.js'
import type { importMessage } from './index.js'

export async function run(context: Context, input: Input<typeof importMessage>): Promise<Outcome> {
  const arrived = await assessMessage(context, await readMessageFile(context, input.source))
  assertNoneFalse(arrived.tally.leftOut, 'the message')
  for (const { signer, reason } of arrived.tally.leftOut)
    context.ui.warn(`The signature of ${signer} is left out: ${reason}.`)
  const standing = await keepMessage(context, arrived)
  return {
    message: 'Message imported successfully',
    data: messageFields(standing),
    view: [
      done(`Imported: ${progressWords(standing)}`),
      ...fields([['SafeMessage', standing.message.safeMessageHash]]),
    ],
  }
}
