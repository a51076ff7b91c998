import type { Run } from '../../command-line/declare.js'
import { progressWords } from '../../command-line/results/signatures.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { done, fields } from '../../view/layout.js'
import { keepMessage, messageFields, readMessageFile, readMessageStatus } from '../../workflows/messages/messages.js'
import type { importMessage } from './index.js'

export const run: Run<typeof importMessage> = async (context, input) => {
  const arrived = await readMessageStatus(context, await readMessageFile(context, input.source))
  assertNoneFalse(arrived.signatureCount.leftOut, 'the message')
  for (const { signer, reason } of arrived.signatureCount.leftOut)
    context.ui.warn(`The signature of ${signer} is left out: ${reason}.`)
  const status = await keepMessage(context, arrived)
  return {
    message: 'Message imported successfully',
    data: messageFields(status),
    view: [done(`Imported: ${progressWords(status)}`), ...fields([['SafeMessage', status.message.safeMessageHash]])],
  }
}
