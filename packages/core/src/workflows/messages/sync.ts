import type { Context } from '../../context.js'
import type { SafeMessage } from '../../formats/message.js'
import { contentJson } from '../../formats/message-content.js'
import { readItems, readServiceMessage, type SkippedItem } from '../../formats/service.js'
import { connectTo } from '../../network/connect.js'
import { ServiceClient } from '../../network/service-client.js'
import { prefixed } from '../../store/chains.js'
import { openLiveAccount } from '../propose/propose.js'
import { nothingToPush, pushable, unknownTo } from '../sync/exchange.js'
import { servedAccounts, warnOfSkipped } from '../sync/fetch.js'
import { keepMessage, type MessageStatus, readMessageStatus } from './messages.js'

export async function pullMessages(
  context: Context,
  named: string | undefined,
): Promise<{ statuses: MessageStatus[]; leftOut: SkippedItem[] }> {
  const statuses: MessageStatus[] = []
  const leftOut: SkippedItem[] = []
  for (const { chain, address } of await servedAccounts(context, named)) {
    const service = await ServiceClient.open(context, chain)
    const account = await openLiveAccount(context, prefixed(chain, address))
    const items = await service.listWithProgress(`/v1/safes/${address}/messages/?limit=200`)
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
      statuses.push(await keepMessage(context, status))
    }
  }
  warnOfSkipped(context, leftOut)
  return { statuses, leftOut }
}

/** Returns the number of signatures that were sent. */
export async function pushMessage(context: Context, message: SafeMessage): Promise<number> {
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
  return fresh.length
}
