import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { writeMessage } from '../../formats/message.js'
import { toJson } from '../../view/harmless.js'
import { resolveMessage } from '../../workflows/messages/messages.js'
import type { exportMessage } from './index.js'

export const run: Run<typeof exportMessage> = async (context, input) => {
  const file = writeMessage(await resolveMessage(context, input.message))
  return deliverText(context, toJson(file), input.output, 'Message exported successfully')
}
