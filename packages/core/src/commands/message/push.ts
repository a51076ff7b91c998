import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { contentJson } from '../../formats/message.js'
import { readServiceMessage } from '../../formats/service.js'
import { ServiceClient } from '../../network/service-client.js'
import { done, plural } from '../../view/layout.js'
import { readMessageStatus, resolveMessage } from '../../workflows/messages/messages.js'
import { connectTo } from '../../workflows/resolve/chains.js'
import { nothingToPush, pushable, unknownTo } from '../../workflows/sync/exchange.js'
import type { push } from './index.js'

export async function run(context: Context, input: Input<typeof push>): Promise<CommandResult> {
  const message = await resolveMessage(context, input.message)
  const { safeMessageHash, chainId, safe, content } = message
  const service = await ServiceClient.open(context, (await connectTo(context, message)).chain)
  const signatures = pushable(await readMessageStatus(context, message))
  // For messages the service takes a repeat for an error, so only what it lacks is sent.
  const item = await service.get(`/v1/messages/${safeMessageHash}/`)
  const fresh = unknownTo(item === undefined ? undefined : readServiceMessage(item, chainId, safe), signatures)
  if (item === undefined && fresh.length === 0) throw nothingToPush('message')
  for (const [index, { signature }] of fresh.entries()) {
    if (item === undefined && index === 0)
      await service.send('POST', `/v1/safes/${safe}/messages/`, { message: contentJson(content), signature })
    else await service.send('POST', `/v1/messages/${safeMessageHash}/signatures/`, { signature })
  }
  return {
    message: 'Message pushed successfully',
    data: { safeMessageHash, signaturesPushed: fresh.length },
    view: [done(`Sent ${plural(fresh.length, 'signature')}`)],
  }
}
