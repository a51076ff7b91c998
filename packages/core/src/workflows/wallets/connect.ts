import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, quote, walletError } from '../../errors.js'
import { sameName } from '../../formats/values.js'
import type { Extension } from '../../ports/extensions.js'
import { listed, requestAccounts } from '../../signers/provider/accounts.js'
import {
  describeExtension,
  extensionProvider,
  listExtensions,
  pickExtension,
} from '../../signers/provider/extension.js'
import { jsonRpcProvider } from '../../signers/provider/json-rpc.js'
import type { Provider } from '../../signers/provider/provider.js'
import type { ConnectedWallet, ExtensionWallet } from '../../store/wallets.js'
import { SEARCH_FROM } from '../../view/questions.js'

async function pickAccount({ ui }: Context, accounts: readonly Address[]): Promise<Address> {
  const [first, second] = accounts
  if (first && !second) return first
  if (!ui.canAsk)
    throw badInput('--address is missing.', 'The wallet has several accounts. Name one.', listed(accounts))
  const choices = accounts.map((address) => ({ value: address, label: address }))
  return (await ui.select({ message: 'Which account?', choices, searchable: choices.length >= SEARCH_FROM })) as Address
}

async function chooseExtension(context: Context, named: string | undefined): Promise<Extension> {
  const found = await listExtensions(context)
  const fitting = found.filter(
    ({ name, rdns }) => named === undefined || sameName(name, named) || sameName(rdns, named),
  )
  if (fitting.length > 0) return pickExtension(context, fitting, 'Name one with --extension.')
  throw walletError(
    `This browser has no wallet ${quote(named ?? '')}.`,
    'Name one of these, or leave out --extension.',
    found.map(describeExtension),
  )
}

interface Connection {
  name: string
  address?: Address
  rpcUrl?: string
  extension?: string
}

/** Reaches a wallet and settles on one of its accounts. Nothing is signed or stored. */
export async function connectWallet(context: Context, connection: Connection): Promise<ConnectedWallet> {
  const { name, address, rpcUrl } = connection
  async function identityIn(provider: Provider) {
    const accounts = await requestAccounts(context, provider, address)
    return { name, address: address ?? (await pickAccount(context, accounts)), createdAt: new Date().toISOString() }
  }
  if (rpcUrl) return { ...(await identityIn(await jsonRpcProvider(context, rpcUrl))), type: 'rpc', url: rpcUrl }
  const extension = await chooseExtension(context, connection.extension)
  return { ...(await identityIn(extensionProvider(context, extension))), type: 'extension', rdns: extension.rdns }
}

/** For one command: an account of one of the `detected` extensions, or `undefined` if the user wants none. */
export async function offerExtension(
  context: Context,
  detected: readonly Extension[],
  preferred: readonly Address[],
): Promise<ExtensionWallet | undefined> {
  const choices = [
    ...detected.map(({ id, name, rdns }) => ({ value: id, label: name, hint: rdns })),
    { value: '', label: 'None of these' },
  ]
  const chosen = await context.ui.select({ message: 'No wallet is chosen. Use one in this browser?', choices })
  const extension = chosen ? (await listExtensions(context)).find(({ id }) => id === chosen) : undefined
  if (!extension) return undefined
  context.held.extension = extension
  const provider = extensionProvider(context, extension)
  const accounts = await requestAccounts(context, provider)
  const fitting = accounts.filter((address) => preferred.includes(address))
  const address = await pickAccount(context, fitting.length > 0 ? fitting : accounts)
  context.ui.alert([`Using ${address} this once. \`safe wallet connect\` remembers an account.`, ''])
  return { type: 'extension', name: provider.label, address, rdns: extension.rdns, createdAt: new Date().toISOString() }
}
