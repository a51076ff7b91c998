import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { done, fields, nextStep, shortHash } from '../../view/layout.js'
import { keepMessage, messageFields, newMessage, readMessageStatus } from '../../workflows/messages/messages.js'
import type { create } from './index.js'

export async function run(context: Context, input: Input<typeof create>): Promise<CommandResult> {
  const status = await keepMessage(
    context,
    await readMessageStatus(context, await newMessage(context, input.account, input)),
  )
  const { safeMessageHash } = status.message
  const message = 'Message created successfully'
  return {
    message,
    data: messageFields(status),
    view: [
      done(message),
      ...fields([['SafeMessage', safeMessageHash]]),
      nextStep(`message sign ${shortHash(safeMessageHash)}`),
    ],
  }
}
