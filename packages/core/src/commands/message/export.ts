import type { CommandResult, Input } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import type { Context } from '../../context.js'
import { writeMessage } from '../../formats/message.js'
import { toJson } from '../../view/harmless.js'
import { resolveMessage } from '../../workflows/messages/messages.js'
import type { exportMessage } from './index.js'

export const run = async (context: Context, input: Input<typeof exportMessage>): Promise<CommandResult> =>
  deliverText(
    context,
    toJson(writeMessage(await resolveMessage(context, input.message))),
    input.output,
    'Message exported successfully',
  )
