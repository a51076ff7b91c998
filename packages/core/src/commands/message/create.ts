import type { Context } from '../../context.js'
import { done, fields, nextStep } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { shortHash } from '../shared/propose.js'
import type { create } from './index.js'
import { assessMessage, keepMessage, messageFields, newMessage } from './messages.js'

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
