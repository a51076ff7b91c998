import type { Context } from '../../context.js'
import { applyQueued, queuedChangesReader } from '../../review/simulate/queued-settings.js'
import type { Call } from '../../safe/transaction.js'
import { signsChainId } from '../../safe/versions.js'
import { readDraft } from '../../store/drafts.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { dim } from '../../view/text.js'
import { addToDraft, type Drafted, ownerOf } from '../draft/add.js'
import { chooseNonce, type NonceChoice } from './nonces.js'
import { type LiveAccount, newProposal, openLiveAccount, warnOfService } from './propose.js'
import { type QueuedSettings, readQueuedSettings } from './queued-settings.js'

/** A Safe whose settings are to be changed. `live` has them as they are today, and `settings` as the change finds them. */
export interface SettingsAccount extends LiveAccount, QueuedSettings {
  choice: NonceChoice
  /** The calls that come before it, if the change is for the draft. */
  draft?: readonly Call[]
}

function afterDraft(context: Context, account: SettingsAccount, draft: readonly Call[]): SettingsAccount {
  const changesOf = queuedChangesReader(account.chain)
  let { settings, keptThreshold } = account
  for (const [index, tx] of draft.entries()) {
    const changes = changesOf({ safe: account.address, tx })
    const { settings: next, failure } = applyQueued(account.chain, settings, changes)
    if (failure) context.ui.warn(`Call ${index + 1} of the draft cannot succeed, and is not built on: ${failure}.`)
    if (changes.doubt) context.ui.warn(`Call ${index + 1} of the draft ${changes.doubt}. This change may then fail.`)
    if (next.threshold !== settings.threshold) keptThreshold = next.threshold
    settings = next
  }
  if (settings !== account.settings) context.ui.show([dim('This builds on the changes in the draft.')])
  return { ...account, settings, keptThreshold, draft }
}

/** The nonce is chosen first, because it decides which queued transactions come before the change. */
export async function openSettings(
  context: Context,
  input: { account: string; nonce?: string; draft?: boolean },
): Promise<SettingsAccount> {
  const account = await openLiveAccount(context, input.account)
  const choice = await chooseNonce(context, account, input.nonce, 1)
  const queued = await readQueuedSettings(context, account, choice)
  for (const { safeTxHash, nonce } of queued.buildsOn)
    context.ui.show([dim(`This builds on the change queued at nonce ${nonce}: ${safeTxHash}`)])
  for (const doubt of queued.doubts) context.ui.warn(doubt)
  const opened = { ...account, ...queued, choice }
  return input.draft ? afterDraft(context, opened, (await readDraft(context.storage, ownerOf(account))).calls) : opened
}

export async function storeSettingsChange(
  context: Context,
  account: SettingsAccount,
  call: Call,
): Promise<StoredTransaction | Drafted> {
  if (account.draft) return addToDraft(context, account, [call])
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
