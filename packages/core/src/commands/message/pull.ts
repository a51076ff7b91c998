import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { done, nextStep, plural } from '../../view/layout.js'
import { messageFields } from '../../workflows/messages/messages.js'
import { pullMessages } from '../../workflows/messages/sync.js'
import type { pull } from './index.js'

export async function run(context: Context, input: Input<typeof pull>): Promise<CommandResult> {
  const { statuses, leftOut } = await pullMessages(context, input.account)
  const messages = statuses.map(messageFields)
  return {
    message: 'Messages pulled successfully',
    data: { messages, leftOut },
    view: [done(`Pulled ${plural(messages.length, 'message')}`), nextStep('message list')],
  }
}
