import type { Run } from '../../command-line/declare.js'
import { merged } from '../../command-line/results/merged.js'
import { readWalletExport } from '../../formats/address-book.js'
import { parseJson } from '../../formats/json.js'
import { MAX_BACKUP_BYTES } from '../../formats/text.js'
import { mergeContacts, mergeSafes } from '../../store/merge.js'
import { restoreBackup } from '../../workflows/backup.js'
import { assertKind, readSource, textOfSource } from '../../workflows/resolve/files.js'
import type { importBackup } from './index.js'

export const run: Run<typeof importBackup> = async (context, { file, overwrite }) => {
  const { storage } = context
  const source = await readSource(context, file, MAX_BACKUP_BYTES)
  assertKind(source, ['backup'])
  const json = parseJson(textOfSource(source), source.label)
  const fromApp = readWalletExport(json, source.label)
  if (fromApp) {
    const reports = {
      contacts: await mergeContacts(storage, fromApp.contacts),
      safes: await mergeSafes(storage, fromApp.safes),
    }
    return merged('Safe{Wallet} data imported', { reports, leftOut: fromApp.leftOut })
  }
  return merged('Backup imported', await restoreBackup(context, json, source.label, overwrite))
}
