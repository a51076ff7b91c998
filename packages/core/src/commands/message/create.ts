import type { Input, Outcome } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { done, fields, nextStep } from '../../view/layout.js'
import { assessMessage, keepMessage, messageFields, newMessage } from '../../workflows/messages/messages.js'
import { shortHash } from '../../workflows/propose/propose.js'
import type { create } from './index.js'

export async function run(context: Context, input: Input<typeof create>): Promise<Outcome> {
  const standing = await keepMessage(
    context,
    await assessMessage(context, await newMessage(context, input.account, input)),
  )
  const { safeMessageHash } = standing.message
  const message = 'Message created successfully'
  return {
    message,
    data: messageFields(standing),
    view: [
      done(message),
      ...fields([['SafeMessage', safeMessageHash]]),
      nextStep(`message sign ${shortHash(safeMessageHash)}`),
    ],
  }
}
