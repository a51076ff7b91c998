import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { typedDataFile } from '../../command-line/results/typed-data.js'
import { writeMessage } from '../../formats/message.js'
import { rawHashOf } from '../../formats/message-content.js'
import { messageRequest } from '../../safe/message.js'
import { toJson } from '../../view/harmless.js'
import { resolveMessage } from '../../workflows/messages/messages.js'
import type { exportMessage } from './index.js'

export const run: Run<typeof exportMessage> = async (context, input) => {
  const message = await resolveMessage(context, input.message)
  const request = messageRequest(message, rawHashOf(message.content))
  if (input.format === 'ur') {
    const { deliverQrRequest } = await import('../../command-line/results/qr-request.js')
    return deliverQrRequest(context, message, request, 'message', input.output)
  }
  const file = input.format === 'eip712' ? typedDataFile(context, message, request, 'message') : writeMessage(message)
  return deliverText(context, toJson(file), input.output, 'Message exported successfully')
}
