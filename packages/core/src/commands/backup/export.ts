import type { Run } from '../../command-line/declare.js'
import { type Documents, writeBackup } from '../../formats/backup.js'
import { utf8 } from '../../formats/text.js'
import { givenPassword, newPassword } from '../../signers/password.js'
import { readEverything } from '../../store/everything.js'
import { CHAIN_FOLDERS, SINGLE_DOCUMENTS } from '../../store/layout.js'
import { done } from '../../view/layout.js'
import type { exportBackup } from './index.js'

export const run: Run<typeof exportBackup> = async (context, input) => {
  const { storage, files } = context
  const output =
    input.file ?? input.output ?? `safe-backup-${new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-')}.json`
  // An import refuses the whole backup for one unreadable document, and by then it is too late to mend it.
  await context.ui.progress('Checking the stored data', () => readEverything(storage))
  const inFolders = await Promise.all(
    CHAIN_FOLDERS.map(async (folder) => (await storage.list(folder)).map((name) => `${folder}/${name}`)),
  )
  const documents: Documents = {}
  for (const key of [...SINGLE_DOCUMENTS, ...inFolders.flat()]) {
    const document = await storage.get(key)
    if (document) documents[key] = document
  }
  const password = await newPassword(context, 'the backup', await givenPassword(context))
  const backup = await context.ui.progress('Encrypting the backup', () =>
    writeBackup(context.crypto, documents, password),
  )
  await files.write(output, utf8(`${JSON.stringify(backup)}\n`), { overwrite: input.force })
  await files.download?.(output)
  return { message: 'Backup written', data: { output }, view: [done(`Wrote ${output}`)] }
}
