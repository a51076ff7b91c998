import type { Context } from '../context.js'
import { openBackup, readBackup } from '../formats/backup.js'
import { assertKeySignatures } from '../network/signature-count.js'
import { signedPayloadOf } from '../safe/proposal.js'
import { withPassword } from '../signers/password.js'
import { changeList } from '../store/address-lists.js'
import { mergeDrafts } from '../store/drafts.js'
import { readEverything } from '../store/everything.js'
import { createMemoryStorage } from '../store/memory.js'
import { type MergeResult, mergeConfig, mergeContacts, mergeSafes, mergeSandbox, mergeWallets } from '../store/merge.js'
import { listMessages, saveMessage } from '../store/messages.js'
import { pendingSends } from '../store/pending-sends.js'
import { saveTransactions } from '../store/transactions.js'

/** Merges a backup into what is stored. Nothing is written unless all of it is sound. */
export async function restoreBackup(
  context: Context,
  json: unknown,
  label: string,
  overwrite: boolean,
): Promise<MergeResult> {
  const { storage, ui } = context
  const envelope = readBackup(json, label)
  const documents = await withPassword(context, 'the backup', (password) =>
    openBackup(context.crypto, envelope, password),
  )

  const backup = await ui.progress('Checking the backup', async () => {
    const contents = await readEverything(createMemoryStorage(documents, label))
    for (const transaction of contents.transactions)
      await assertKeySignatures(signedPayloadOf(transaction), transaction.signatures, label)
    // Damage on this side too is found before anything is written.
    await readEverything(storage)
    return contents
  })
  for (const { key, value } of backup.sent) await pendingSends.update(storage, key, (held) => held ?? value)
  for (const { key, value } of backup.lists) await changeList(storage, key, value?.addresses ?? [])
  const messagesBefore = (await listMessages(storage)).length
  for (const message of backup.messages) await saveMessage(storage, message)
  const reports = {
    wallets: await mergeWallets(storage, backup.wallets),
    safes: await mergeSafes(storage, backup.safes),
    contacts: await mergeContacts(storage, backup.contacts),
    transactions: { added: await saveTransactions(storage, backup.transactions), conflicts: [] },
    messages: { added: (await listMessages(storage)).length - messagesBefore, conflicts: [] },
    drafts: await mergeDrafts(storage, backup.drafts),
    chains: await mergeConfig(storage, 'chains', backup.config.chains, overwrite),
    settings: await mergeConfig(storage, 'settings', backup.config.settings, overwrite),
    blocks: await mergeSandbox(storage, backup.sandbox, overwrite),
  }
  return { reports }
}
