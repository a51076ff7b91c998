import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { assertMaySign } from '../../signers/sign.js'
import { isSandbox, SANDBOX_WALLETS } from '../../store/sandbox.js'
import { getWallet, matchWallet, type Wallet, walletsRecord } from '../../store/wallets.js'
import { shellWord } from '../../view/layout.js'

/** A command may choose its wallet more than once, and the user is asked only the first time. */
function heldWallet({ held }: Context, open: () => Promise<Wallet>): Promise<Wallet> {
  held.wallet ??= open()
  return held.wallet as Promise<Wallet>
}

async function withNoneChosen(context: Context, preferred: readonly Address[], hasWallets: boolean): Promise<Wallet> {
  const detected = (context.ui.canAsk && (await context.extensions?.detect())) || []
  const offered =
    detected.length > 0 && (await (await import('../wallets/connect.js')).offerExtension(context, detected, preferred))
  if (offered) return offered
  const hint = hasWallets
    ? 'Give --wallet, or run `safe wallet use`.'
    : 'Run `safe wallet connect` to use the wallet that you have, or `safe wallet import-ledger`, `import-trezor`, `import-qr`, `create` or `import`.'
  throw walletError('No wallet is chosen.', hint)
}

/**
 * The wallet given by `--keystore` or `--wallet`, or else the active one. The sandbox falls back on its own, `preferred`
 * first.
 */
export async function chooseWallet(
  context: Context,
  chain: { chainId: string },
  preferred: readonly Address[] = [],
): Promise<Wallet> {
  const { keystore } = context.options
  if (keystore !== undefined)
    return heldWallet(context, async () => (await import('./keystore.js')).keystoreWallet(context, keystore))
  const named = context.options.wallet && (await getWallet(context.storage, context.options.wallet))
  const { active, wallets } = await walletsRecord.read(context.storage)
  const builtIn = isSandbox(chain)
    ? (SANDBOX_WALLETS.find(({ address }) => preferred.includes(address)) ?? SANDBOX_WALLETS[0])
    : undefined
  const own = matchWallet([...wallets, ...SANDBOX_WALLETS], active ?? '')
  const ownFits = own && (!builtIn || preferred.includes(own.address) || !preferred.includes(builtIn.address))
  const wallet = named || (ownFits ? own : builtIn)
  if (!wallet) return heldWallet(context, () => withNoneChosen(context, preferred, wallets.length > 0))
  assertMaySign(wallet, chain.chainId)
  return wallet
}

export async function assertOwner(context: Context, wallet: Wallet, owners: readonly Address[]): Promise<void> {
  if (owners.includes(wallet.address)) return
  const owner = (await walletsRecord.read(context.storage)).wallets.find(({ address }) => owners.includes(address))
  throw walletError(
    `${wallet.name} (${wallet.address}) is not an owner of this Safe.`,
    owner ? `Use --wallet ${shellWord(owner.name)}.` : 'Choose an owner with --wallet; `safe account info` lists them.',
  )
}
