import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { type QrAccount, type QrAccounts, readAccounts } from '../../formats/ur/account.js'
import { parseName, parseUint } from '../../formats/values.js'
import { askForCode, readCode, scanCode } from '../../signers/qr/read-code.js'
import { addWallet, assertNameFree, walletsRecord } from '../../store/wallets.js'
import { ownedSafes } from '../../workflows/wallets/device-accounts.js'
import type { importQr } from './index.js'

const MOST_OFFERED = 10

async function readOffer(context: Context, codes: readonly string[], scan: boolean | undefined): Promise<QrAccounts> {
  if (scan && codes.length > 0) throw badInput('--scan takes the place of <code>.', 'Leave one of them out.')
  if (scan) return readAccounts(await scanCode(context))
  if (codes.length > 0) return readAccounts(await readCode(context, codes))
  if (!context.ui.canAsk) throw badInput('<code> is missing.', 'Give its "ur:" text, or a picture of it.')
  return askForCode(context, { message: "The device's account code", read: readAccounts, secret: true })
}

async function pickAccount(context: Context, accounts: QrAccounts, index: bigint | undefined): Promise<QrAccount> {
  const { ui, options } = context
  if (index !== undefined && index >= accounts.count)
    throw badInput(`The code has no account ${index}.`, `Give an --index from 0 to ${accounts.count - 1}.`)
  if (index !== undefined || accounts.count === 1 || !ui.canAsk || options.yes) return accounts.at(Number(index ?? 0))
  const owned = await ownedSafes(context)
  const choices = Array.from({ length: Math.min(accounts.count, MOST_OFFERED) }, (_, at) => {
    const { address, path } = accounts.at(at)
    const owns = owned(address).join(', ')
    return { value: `${at}`, label: owns ? `${address} owns ${owns}` : address, hint: path }
  })
  return accounts.at(Number(await ui.select({ message: 'Which account? For a later one, give --index', choices })))
}

export const run: Run<typeof importQr> = async (context, input) => {
  const name = parseName(input.name, '--name')
  const index = input.index === undefined ? undefined : parseUint(input.index, '--index')
  assertNameFree((await walletsRecord.read(context.storage)).wallets, name)
  const account = await pickAccount(context, await readOffer(context, input.code, input.scan), index)
  const wallet = { name, type: 'qr', ...account } as const
  await addWallet(context.storage, { ...wallet, createdAt: new Date().toISOString() })
  const rows = Object.entries({ Name: name, Address: account.address, Path: account.path })
  return succeeded('Wallet imported successfully', wallet, rows, 'Check that the device shows the same address.')
}
