import { bytesToHex } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { parseName } from '../../formats/values.js'
import type { Field } from '../../view/layout.js'
import { yellow } from '../../view/text.js'
import { storeKey } from '../../workflows/wallets/store-key.js'
import type { create } from './index.js'

const BACKUP_WARNING =
  'Write the key down, or run `safe wallet export`. Whoever has it controls this wallet, and a forgotten password cannot be reset.'

export const run: Run<typeof create> = async (context, input) => {
  const privateKey = bytesToHex(await context.crypto.randomBytes(32))
  const wallet = await storeKey(context, parseName(input.name, '--name'), privateKey)
  const rows: Field[] = [
    ['Name', wallet.name],
    ['Address', wallet.address],
    ['Private key', privateKey],
  ]
  const warning = input.skipBackupWarning ? [] : ['', yellow(BACKUP_WARNING)]
  return succeeded('Wallet created successfully', { ...wallet, privateKey }, rows, ...warning)
}
