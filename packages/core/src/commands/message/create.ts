import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { type Field, nextStep, shortHash } from '../../view/layout.js'
import { keepMessage, messageFields, newMessage, readMessageStatus } from '../../workflows/messages/messages.js'
import type { create } from './index.js'

export const run: Run<typeof create> = async (context, input) => {
  const message = await newMessage(context, input.account, input)
  const status = await keepMessage(context, await readMessageStatus(context, message))
  const next = nextStep(`message sign ${shortHash(message.safeMessageHash)}`)
  const rows: Field[] = [['SafeMessage', message.safeMessageHash]]
  return succeeded('Message created successfully', messageFields(status), rows, next)
}
