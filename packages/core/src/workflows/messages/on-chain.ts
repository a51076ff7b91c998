import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { contentJson, rawHashOf } from '../../formats/message-content.js'
import { findContract } from '../../network/contracts.js'
import type { LiveSafe } from '../../network/safe-state.js'
import { contractAccepts } from '../../network/signature-count.js'
import { encodeSignMessage } from '../../safe/message.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import type { StoredTransaction } from '../../store/transactions.js'
import type { Drafted } from '../draft/add.js'
import { libraryVm } from '../propose/batch.js'
import { type OpenAccount, type ProposalInput, storeProposal, versionOf } from '../propose/propose.js'
import { resolveAccount } from '../resolve/accounts.js'
import { keepMessage, type MessageStatus } from './messages.js'

/** Before 1.3.0 a Safe has the function itself. */
async function signingCall(context: Context, account: OpenAccount, version: string, hash: Hex): Promise<Call> {
  const call = { value: 0n, data: encodeSignMessage(hash) }
  if (!isAtLeast(version, '1.3.0')) return { ...call, to: account.address, operation: 0 }
  const versions = [...new Set([version, '1.4.1', '1.3.0', '1.5.0'])]
  const vm = await libraryVm(context, account, version)
  const library = await findContract(account.live?.rpc, account.chain, 'signMessageLib', versions, vm)
  return { ...call, to: library.address, operation: 1 }
}

async function warnIfUseless({ ui }: Context, { rpc, safe }: LiveSafe, hash: Hex): Promise<void> {
  const asksHandler = isAtLeast(safe.version, '1.3.0')
  if (asksHandler && !safe.fallbackHandler)
    ui.warn('The Safe has no fallback handler, so it will accept no signature until it has one.')
  if (await contractAccepts(rpc, { to: safe.domain.safe }, asksHandler ? { hash } : { data: hash }, '0x'))
    ui.warn('The Safe already accepts this message with an empty signature.')
}

/** Stores a message, and a transaction that marks it as signed. The transaction carries the message to co-signers. */
export async function proposeSigning(
  context: Context,
  status: MessageStatus,
  input: ProposalInput,
): Promise<{ account: OpenAccount; transaction: StoredTransaction | Drafted }> {
  const { message, live } = status
  const account = { ...(await resolveAccount(context, `${message.chainId}:${message.safe}`)), live }
  const hash = rawHashOf(message.content)
  const [call] = await Promise.all([
    signingCall(context, account, versionOf(account, input.safeVersion), hash),
    live && warnIfUseless(context, live, hash),
  ])
  const signedMessage = contentJson(message.content)
  const transaction = await storeProposal(context, account, { ...call, signedMessage }, input)
  await keepMessage(context, status)
  return { account, transaction }
}
