import type { Run } from '../../command-line/declare.js'
import { done, plural } from '../../view/layout.js'
import { resolveMessage } from '../../workflows/messages/messages.js'
import { pushMessage } from '../../workflows/messages/sync.js'
import type { push } from './index.js'

export const run: Run<typeof push> = async (context, input) => {
  const message = await resolveMessage(context, input.message)
  const signaturesPushed = await pushMessage(context, message)
  return {
    message: 'Message pushed successfully',
    data: { safeMessageHash: message.safeMessageHash, signaturesPushed },
    view: [done(`Sent ${plural(signaturesPushed, 'signature')}`)],
  }
}
