import { accountCommands } from './account/index.js'
import { configCommands } from './config/index.js'
import type { Command } from './declare.js'
import { sandboxCommands } from './sandbox/index.js'
import { txCommands } from './tx/index.js'
import { walletCommands } from './wallet/index.js'

export const GROUPS: Readonly<Record<string, string>> = {
  wallet: 'Keys that sign',
  account: 'Safes: create, open, inspect and change them',
  tx: 'Transactions: make, review, sign, share and execute them',
  config: 'Settings and chains',
  'config chains': 'Chains and their endpoints',
  sandbox: 'The built-in practice chain',
}

export const COMMANDS: readonly Command[] = [
  ...walletCommands,
  ...accountCommands,
  ...txCommands,
  ...configCommands,
  ...sandboxCommands,
]
