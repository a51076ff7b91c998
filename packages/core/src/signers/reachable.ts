// What rules a wallet out without asking it. Commands check before their review, so that none is read in vain.
import type { Context } from '../context.js'
import { badInput, walletError } from '../errors.js'
import { assertOnline } from '../network/connect.js'
import { maskUrl } from '../network/http.js'
import { isConnected, type Wallet } from '../store/wallets.js'

export async function assertReachable(context: Context, wallet: Wallet): Promise<void> {
  if (wallet.type === 'qr' && !context.ui.canAsk)
    throw walletError(
      `${wallet.name} is a QR wallet, which needs a terminal to show its code.`,
      'To sign without one, use `safe tx export --format ur` and then `safe tx sign --signature`; `message` has both too.',
    )
  if (!isConnected(wallet)) return
  // A signer may sign without asking anyone, and no password would then stand in a remote user's way.
  if (context.session.remote)
    throw badInput(
      `${wallet.name} is a connected wallet, which is not available remotely.`,
      'Use it on the host itself.',
    )
  if (wallet.type === 'rpc') await assertOnline(context, `the signer at ${maskUrl(wallet.url)}`)
}

export async function assertMaySend(context: Context, wallet: Wallet): Promise<void> {
  await assertReachable(context, wallet)
  if (wallet.type === 'extension' && context.options.rpcChainId)
    throw walletError(`${wallet.name} sends through its own RPC only.`, 'Leave out --rpc-url, or use another wallet.')
}
