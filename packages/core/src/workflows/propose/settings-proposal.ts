import type { Context } from '../../context.js'
import type { Call } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { dim } from '../../view/text.js'
import { chooseNonce, type NonceChoice } from './nonces.js'
import { type LiveAccount, newProposal, openLiveAccount, warnOfService } from './propose.js'
import { type QueuedSettings, readQueuedSettings } from './queued-settings.js'

/** A Safe whose settings are to be changed. `live` has them as they are today, and `settings` as the change finds them. */
export interface SettingsAccount extends LiveAccount, QueuedSettings {
  choice: NonceChoice
}

/** The nonce is chosen first, because it decides which queued transactions come before the change. */
export async function openSettings(
  context: Context,
  input: { account: string; nonce?: string },
): Promise<SettingsAccount> {
  const account = await openLiveAccount(context, input.account)
  const choice = await chooseNonce(context, account, input.nonce, 1)
  const queued = await readQueuedSettings(context, account, choice)
  for (const { safeTxHash, nonce } of queued.buildsOn)
    context.ui.show([dim(`This builds on the change queued at nonce ${nonce}: ${safeTxHash}`)])
  for (const doubt of queued.doubts) context.ui.warn(doubt)
  return { ...account, ...queued, choice }
}

export async function storeSettingsChange(
  context: Context,
  account: SettingsAccount,
  call: Call,
): Promise<StoredTransaction> {
  const { live, settings, choice } = account
  const proposal = await newProposal(context, account, settings.version, call, choice.nonce)
  warnOfService(context, proposal, choice)
  if (signsChainId(settings.version) === live.safe.domain.signsChainId)
    return saveTransaction(context.storage, proposal)
  context.ui.warn(
    `This has the hash that Safe ${settings.version} will compute. Until the queued upgrade is executed, it is listed as void and cannot be signed.`,
  )
  const { version, owners, threshold } = settings
  return saveTransaction(context.storage, { ...proposal, snapshot: { version, owners, threshold } })
}
