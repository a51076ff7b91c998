import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { readItems, readServiceMessage, type SkippedItem } from '../../formats/service.js'
import { ServiceClient } from '../../network/service-client.js'
import { prefixed } from '../../store/chains.js'
import { done, nextStep, plural } from '../../view/layout.js'
import { keepMessage, messageFields, readMessageStatus } from '../../workflows/messages/messages.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { servedAccounts, warnOfSkipped } from '../../workflows/sync/fetch.js'
import type { pull } from './index.js'

export async function run(context: Context, input: Input<typeof pull>): Promise<CommandResult> {
  const [messages, leftOut]: [object[], SkippedItem[]] = [[], []]
  for (const { chain, address } of await servedAccounts(context, input.account)) {
    const service = await ServiceClient.open(context, chain)
    const account = await openLiveAccount(context, prefixed(chain, address))
    const items = await context.ui.progress('Asking the service', () =>
      service.list(`/v1/safes/${address}/messages/?limit=200`),
    )
    const read = readItems(items, (item) => readServiceMessage(item, chain.chainId, address))
    leftOut.push(...read.leftOut)
    for (const message of read.found) {
      if (message.signsChainId !== account.live.safe.domain.signsChainId) {
        leftOut.push({ hash: message.safeMessageHash, reason: 'Its hash is not the one that this Safe computes.' })
        continue
      }
      const status = await readMessageStatus(context, message, account)
      for (const { signer, reason } of status.signatureCount.leftOut)
        context.ui.warn(`The confirmation by ${signer} is not counted: ${reason}.`)
      messages.push(messageFields(await keepMessage(context, status)))
    }
  }
  warnOfSkipped(context, leftOut)
  return {
    message: 'Messages pulled successfully',
    data: { messages, leftOut },
    view: [done(`Pulled ${plural(messages.length, 'message')}`), nextStep('message list')],
  }
}
