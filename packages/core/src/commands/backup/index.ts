import { bind, declare } from '../../command-line/declare.js'
import { output } from '../../command-line/parameters.js'

export const exportBackup = declare({
  name: 'backup export',
  summary: 'Write everything stored to one password-encrypted file',
  details: "Keys stay under their own passwords inside it. The backup's password is given as a wallet's is.",
  handlesSecrets: true,
  args: { file: { about: 'The file to write; by default it is named after the date', kind: 'file' } },
  options: { output, force: { about: 'Overwrite the file if it exists' } },
})

export const importBackup = declare({
  name: 'backup import',
  summary: 'Merge a backup, or a Safe{Wallet} data export, into what is stored here',
  details: 'Where the two differ, what is here is kept and the difference is listed.',
  handlesSecrets: true,
  args: { file: { about: 'The backup', kind: 'file', required: true, ask: 'Path of the backup' } },
  options: { overwrite: { about: "Where settings, chains or the sandbox differ, take the backup's" } },
})

export const backupCommands = [
  bind(exportBackup, () => import('./export.js')),
  bind(importBackup, () => import('./import.js')),
]
