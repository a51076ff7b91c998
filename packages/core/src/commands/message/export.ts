import type { Context } from '../../context.js'
import { writeMessage } from '../../formats/message.js'
import { toJson } from '../../view/harmless.js'
import type { Input, Outcome } from '../declare.js'
import { deliverText } from '../shared/files.js'
import type { exportMessage } from './index.js'
import { resolveMessage } from './messages.js'

export const run = async (context: Context, input: Input<typeof exportMessage>): Promise<Outcome> =>
  deliverText(
    context,
    toJson(writeMessage(await resolveMessage(context, input.message))),
    input.output,
    'Message exported successfully',
  )
