import type { CommandResult, Input } from '../../command-line/declare.js'
import { merged } from '../../command-line/results/merged.js'
import type { Context } from '../../context.js'
import { readWalletExport } from '../../formats/address-book.js'
import { MAX_BACKUP_BYTES, openBackup, readBackup } from '../../formats/backup.js'
import { parseJson } from '../../formats/json.js'
import { assertNoneFalse, countSignatures } from '../../network/signature-count.js'
import type { StoragePort } from '../../ports/storage.js'
import { signedPayloadOf } from '../../safe/proposal.js'
import { withPassword } from '../../signers/password.js'
import { changeList } from '../../store/address-lists.js'
import { readEverything } from '../../store/everything.js'
import { createMemoryStorage } from '../../store/memory.js'
import { type MergeReport, mergeConfig, mergeContacts, mergeSafes, mergeWallets } from '../../store/merge.js'
import { listMessages, saveMessage } from '../../store/messages.js'
import { pendingSends } from '../../store/pending-sends.js'
import { type SandboxState, sandboxRecord } from '../../store/sandbox-state.js'
import { saveTransactions } from '../../store/transactions.js'
import { readSource, textOfSource } from '../../workflows/resolve/files.js'
import type { importBackup } from './index.js'

async function mergeSandbox(storage: StoragePort, incoming: SandboxState, overwrite: boolean): Promise<MergeReport> {
  const report: MergeReport = { added: 0, conflicts: [] }
  const continues = (longer: SandboxState, shorter: SandboxState): boolean =>
    shorter.blocks.every(({ txHash }, index) => longer.blocks[index]?.txHash === txHash)
  await sandboxRecord.update(storage, (held) => {
    if (continues(held, incoming)) return held
    if (continues(incoming, held)) {
      report.added = incoming.blocks.length - held.blocks.length
      return incoming
    }
    report.conflicts.push(`The sandbox differs, and ${overwrite ? 'was overwritten' : 'was kept as it is here'}.`)
    return overwrite ? incoming : held
  })
  return report
}

export async function run(context: Context, { file, overwrite }: Input<typeof importBackup>): Promise<CommandResult> {
  const { storage, ui } = context
  const source = await readSource(context, file, MAX_BACKUP_BYTES)
  const json = parseJson(textOfSource(source), source.label)
  const fromApp = readWalletExport(json, source.label)
  if (fromApp) {
    const reports = {
      contacts: await mergeContacts(storage, fromApp.contacts),
      safes: await mergeSafes(storage, fromApp.safes),
    }
    return merged('Safe{Wallet} data imported', reports, fromApp.leftOut)
  }
  const envelope = readBackup(json, source.label)
  const documents = await withPassword(context, 'the backup', (password) =>
    openBackup(context.crypto, envelope, password),
  )

  const backup = await ui.progress('Checking the backup', async () => {
    const contents = await readEverything(createMemoryStorage(documents, source.label))
    for (const transaction of contents.transactions) {
      assertNoneFalse(
        (await countSignatures(signedPayloadOf(transaction), transaction.signatures, undefined)).leftOut,
        source.label,
      )
    }
    // Damage on this side too is found before anything is written.
    await readEverything(storage)
    return contents
  })
  for (const { key, value } of backup.sent) await pendingSends.update(storage, key, (held) => held ?? value)
  for (const { key, value } of backup.lists) await changeList(storage, key, value?.addresses ?? [])
  const messagesBefore = (await listMessages(storage)).length
  for (const message of backup.messages) await saveMessage(storage, message)
  return merged('Backup imported', {
    wallets: await mergeWallets(storage, backup.wallets),
    safes: await mergeSafes(storage, backup.safes),
    contacts: await mergeContacts(storage, backup.contacts),
    transactions: { added: await saveTransactions(storage, backup.transactions), conflicts: [] },
    messages: { added: (await listMessages(storage)).length - messagesBefore, conflicts: [] },
    chains: await mergeConfig(storage, 'chains', backup.config.chains, overwrite),
    settings: await mergeConfig(storage, 'settings', backup.config.settings, overwrite),
    blocks: await mergeSandbox(storage, backup.sandbox, overwrite),
  })
}
