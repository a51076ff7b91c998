import type { Run } from '../../command-line/declare.js'
import { done, nextStep, plural } from '../../view/layout.js'
import { messageFields } from '../../workflows/messages/messages.js'
import { pullMessages } from '../../workflows/messages/sync.js'
import type { pull } from './index.js'

export const run: Run<typeof pull> = async (context, input) => {
  const { statuses, leftOut } = await pullMessages(context, input.account)
  const messages = statuses.map(messageFields)
  return {
    message: 'Messages pulled successfully',
    data: { messages, leftOut },
    view: [done(`Pulled ${plural(messages.length, 'message')}`), nextStep('message list')],
  }
}
