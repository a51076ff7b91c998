import type { Context } from '../../context.js'
import { MAX_BACKUP_BYTES, openBackup, readBackup } from '../../formats/backup.js'
import { parseJson } from '../../formats/json.js'
import { assertNoneFalse, tallySignatures } from '../../network/tally.js'
import type { StoragePort } from '../../ports/storage.js'
import { signedOf } from '../../safe/proposal.js'
import { withPassword } from '../../signers/password.js'
import { configRecord } from '../../store/config.js'
import { contactsRecord } from '../../store/contacts.js'
import { createMemoryStorage } from '../../store/memory.js'
import { type MergeReport, mergeConfig, mergeContacts, mergeSafes, mergeWallets } from '../../store/merge.js'
import { listSafes } from '../../store/safes.js'
import { type SandboxState, sandboxRecord } from '../../store/sandbox-state.js'
import { SUBMISSIONS_FOLDER, submissions } from '../../store/submissions.js'
import { listEntries, readTransactions, saveTransactions } from '../../store/transactions.js'
import { walletsRecord } from '../../store/wallets.js'
import type { Input, Outcome } from '../declare.js'
import { readSource, textOfSource } from '../shared/files.js'
import { merged } from '../shared/merged.js'
import type { importBackup } from './index.js'

/** Reads a store as every command would, so that damage on either side is found before anything is written. */
const readAll = async (storage: StoragePort) => ({
  config: await configRecord.read(storage),
  wallets: await walletsRecord.read(storage),
  safes: await listSafes(storage),
  contacts: (await contactsRecord.read(storage)).contacts,
  sandbox: await sandboxRecord.read(storage),
  transactions: await readTransactions(storage, await listEntries(storage)),
  sent: await Promise.all(
    (await storage.list(SUBMISSIONS_FOLDER)).map(async (name) => {
      const key = `${SUBMISSIONS_FOLDER}/${name}`
      return { key, submission: await submissions.read(storage, key) }
    }),
  ),
})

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

export async function run(context: Context, { file, overwrite }: Input<typeof importBackup>): Promise<Outcome> {
  const { storage, ui } = context
  const source = await readSource(context, file, MAX_BACKUP_BYTES)
  const envelope = readBackup(parseJson(textOfSource(source), source.label), source.label)
  const documents = await withPassword(context, 'the backup', (password) =>
    openBackup(context.crypto, envelope, password),
  )

  const backup = await ui.progress('Checking the backup', async () => {
    const contents = await readAll(createMemoryStorage(documents, source.label))
    for (const transaction of contents.transactions) {
      assertNoneFalse(
        (await tallySignatures(signedOf(transaction), transaction.signatures, undefined)).leftOut,
        source.label,
      )
    }
    await readAll(storage)
    return contents
  })
  for (const { key, submission } of backup.sent) await submissions.update(storage, key, (held) => held ?? submission)
  return merged('Backup imported', {
    wallets: await mergeWallets(storage, backup.wallets),
    safes: await mergeSafes(storage, backup.safes),
    contacts: await mergeContacts(storage, backup.contacts),
    transactions: { added: await saveTransactions(storage, backup.transactions), conflicts: [] },
    chains: await mergeConfig(storage, 'chains', backup.config.chains, overwrite),
    settings: await mergeConfig(storage, 'settings', backup.config.settings, overwrite),
    blocks: await mergeSandbox(storage, backup.sandbox, overwrite),
  })
}
