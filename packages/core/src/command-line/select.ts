import type { Context } from '../context.js'
import { badInput, walletError } from '../errors.js'
import { type Chain, getChain } from '../store/chains.js'
import { deviceOf, getWallet, type KeyWallet, type NamedWallet, type StoredWallet } from '../store/wallets.js'
import { assertNotSandbox } from '../workflows/config/chains.js'
import { askFor, askForMissing } from './ask.js'
import { chainId } from './parameters.js'

export interface Selectors {
  wallet?: string
  name?: string
  address?: string
}

/** The wallet that a command is about. It is never assumed: these commands export and delete keys. */
export async function selectWallet(context: Context, { wallet, name, address }: Selectors): Promise<NamedWallet> {
  const given = [wallet, name, address].filter((text) => text !== undefined)
  if (given.length === 0 && context.options.wallet) given.push(context.options.wallet)
  if (given.length === 0 && context.ui.canAsk)
    given.push(await askFor(context, { about: 'Which wallet?', kind: 'wallet' }))
  const [first, ...others] = await Promise.all(given.map((text) => getWallet(context.storage, text)))
  if (!first) throw badInput('No wallet is named.', 'Give --name or --address.')
  if (others.some((other) => other.address !== first.address))
    throw badInput('Two different wallets are named.', 'Name one.')
  return first
}

export async function selectStored(context: Context, selectors: Selectors): Promise<StoredWallet> {
  const wallet = await selectWallet(context, selectors)
  if (wallet.type === 'sandbox')
    throw walletError(`${wallet.name} is built into the sandbox.`, 'Name a wallet of your own.')
  return wallet
}

export async function selectKey(context: Context, selectors: Selectors): Promise<KeyWallet> {
  const wallet = await selectStored(context, selectors)
  if (wallet.type === 'private-key') return wallet
  const device = deviceOf(wallet)
  if (device)
    throw walletError(
      `The key of ${wallet.name} never leaves its ${device}.`,
      'Name a wallet whose key is stored here.',
    )
  throw walletError(
    `${wallet.name} is a connected wallet, which keeps its own key.`,
    'Name one whose key is stored here.',
  )
}

export async function selectChain(context: Context, input: { chain?: string; chainId?: string }): Promise<Chain> {
  const named =
    input.chain ?? input.chainId ?? (await askForMissing(context, '<chain>', 'Name it, or give --chain-id.', chainId))
  const chain = await getChain(context.storage, named)
  assertNotSandbox(chain)
  return chain
}
