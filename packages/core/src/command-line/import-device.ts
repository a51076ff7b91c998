import type { Context } from '../context.js'
import { badInput } from '../errors.js'
import { normalisePath } from '../formats/derivation-path.js'
import { parseName, parseUint } from '../formats/values.js'
import { addWallet, assertNameFree, assertNewWallet, walletsRecord } from '../store/wallets.js'
import { nextStep, table } from '../view/layout.js'
import { askUntilValid } from '../view/questions.js'
import {
  type AddressSource,
  type DeviceAccount,
  listAccounts,
  type OwnedSafes,
  ownedSafes,
} from '../workflows/wallets/device-accounts.js'
import { askForMissing } from './ask.js'
import type { CommandResult } from './declare.js'
import { walletName } from './parameters.js'
import { succeeded } from './results/succeeded.js'

interface DeviceInput {
  name?: string
  path?: string
  confirm?: boolean
  scheme?: string
  page: string
}

interface Device {
  type: 'ledger' | 'trezor'
  label: string
  use<T>(work: (app: AddressSource) => Promise<T>): Promise<T>
}

const marks = ({ owns }: DeviceAccount): string => (owns.length > 0 ? `owns ${owns.join(', ')}` : '')

function firstPage(input: DeviceInput): number {
  const page = parseUint(input.page, '--page')
  if (page < 1n || page > 100_000n)
    throw badInput('--page is not from 1 to 100,000.', 'For another account, give --path.')
  return Number(page) - 1
}

async function pickPath({ ui }: Context, app: AddressSource, input: DeviceInput, owned: OwnedSafes): Promise<string> {
  for (let page = firstPage(input); ; ) {
    const accounts = await ui.progress('Reading addresses', () => listAccounts(app, input.scheme, page, owned))
    const choices = [
      ...accounts.map((account) => ({
        value: account.path,
        label: `${account.address} ${marks(account)}`.trim(),
        hint: `${account.scheme}, ${account.path}`,
      })),
      { value: 'next', label: 'Next page' },
      ...(page > 0 ? [{ value: 'previous', label: 'Previous page' }] : []),
      { value: 'custom', label: 'Another path' },
    ]
    const choice = await ui.select({ message: `Which account? (page ${page + 1})`, choices })
    if (choice === 'custom') return askUntilValid(ui, { message: 'Derivation path' }, normalisePath)
    if (choice.startsWith('m/')) return choice
    page += choice === 'next' ? 1 : -1
  }
}

async function listOnly(context: Context, input: DeviceInput, { type, label, use }: Device): Promise<CommandResult> {
  if (input.name !== undefined)
    throw badInput('--path is missing.', 'Leave out --name to list the accounts and their paths.')
  const [page, owned] = [firstPage(input), await ownedSafes(context)]
  const accounts = await use((app) => listAccounts(app, input.scheme, page, owned))
  const rows = accounts.map((account) => [account.path, account.address, marks(account)])
  const view = [...table(['Path', 'Address', ''], rows), nextStep(`wallet import-${type} --name <name> --path <path>`)]
  return { message: `${label} accounts retrieved`, data: { accounts }, view }
}

/** All of `wallet import-ledger` and `import-trezor`. */
export async function importFromDevice(context: Context, input: DeviceInput, device: Device): Promise<CommandResult> {
  const { type, label, use } = device
  const { ui, storage } = context
  const given = input.path === undefined ? undefined : normalisePath(input.path)
  if (!ui.canAsk && given === undefined) return listOnly(context, input, device)
  const text = input.name ?? (await askForMissing(context, '--name', 'Give the wallet a name.', walletName))
  const name = parseName(text, '--name')
  const { wallets } = await walletsRecord.read(storage)
  assertNameFree(wallets, name)

  const owned = given ? () => [] : await ownedSafes(context)
  const wallet = await use(async (app) => {
    const path = given ?? (await pickPath(context, app, input, owned))
    const address = await ui.progress(`Waiting for the ${label}`, () => app.address(path))
    assertNewWallet(wallets, { name, address })
    if (input.confirm || (!given && (await ui.offer("Check the address on the device's screen?")))) {
      ui.alert([`Approve on the ${label} only if it shows ${address}`])
      await ui.progress(`Waiting for you on the ${label}`, () => app.address(path, { confirm: true }))
    }
    return { name, address, type, path } as const
  })
  await addWallet(storage, { ...wallet, createdAt: new Date().toISOString() })
  return succeeded('Wallet imported successfully', wallet, [
    ['Name', name],
    ['Address', wallet.address],
    ['Path', wallet.path],
  ])
}
