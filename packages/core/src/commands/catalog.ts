import type { Catalog, Command } from '../command-line/declare.js'
import type { Session } from '../context.js'
import { accountCommands } from './account/index.js'
import { backupCommands } from './backup/index.js'
import { configCommands } from './config/index.js'
import { contactCommands } from './contact/index.js'
import { delegateCommands } from './delegate/index.js'
import { draftCommands } from './draft/index.js'
import { limitCommands } from './limit/index.js'
import { maintenanceCommands } from './maintenance/index.js'
import { messageCommands } from './message/index.js'
import { programCommands } from './program/index.js'
import { sandboxCommands } from './sandbox/index.js'
import { shellCommands } from './shell/index.js'
import { txCommands } from './tx/index.js'
import { walletCommands } from './wallet/index.js'

export const groups: Catalog['groups'] = {
  wallet: 'Keys that sign',
  account: 'Safes: create, open, inspect and change them',
  tx: 'Transactions: make, review, sign, share and execute them',
  draft: 'Calls that are gathered for one transaction',
  message: 'Messages that a Safe signs',
  limit: 'Spending limits: who may take what with no signature',
  contact: 'Names for addresses',
  delegate: 'Who else may propose at the Transaction Service',
  config: 'Settings and chains',
  'config chains': 'Chains and their endpoints',
  backup: 'Everything in one encrypted file',
  sandbox: 'The built-in practice chain',
}

const COMMANDS: readonly Command[] = [
  ...walletCommands,
  ...accountCommands,
  ...txCommands,
  ...draftCommands,
  ...messageCommands,
  ...limitCommands,
  ...contactCommands,
  ...delegateCommands,
  ...configCommands,
  ...backupCommands,
  ...sandboxCommands,
  ...maintenanceCommands,
]

/** Inside a shell, its own commands take the place of those that start one. */
export const commandsFor = ({ exit }: Session): readonly Command[] => [
  ...COMMANDS,
  ...(exit ? shellCommands : programCommands),
]
