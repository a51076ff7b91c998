import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import type { ConnectedWallet } from '../../store/wallets.js'
import { extensionProvider, findExtension } from './extension.js'
import { jsonRpcProvider } from './json-rpc.js'
import type { Provider } from './provider.js'

/** Every request for a signature or a transaction starts here. */
export async function openProvider(context: Context, wallet: ConnectedWallet): Promise<Provider> {
  // A signer may sign without asking anyone, and no password would then stand in a remote user's way.
  if (context.session.remote)
    throw badInput(
      `${wallet.name} is a connected wallet, which is not available remotely.`,
      'Use it on the host itself.',
    )
  if (wallet.type === 'rpc') return jsonRpcProvider(context, wallet.url)
  context.held.extension ??= await findExtension(context, wallet.rdns)
  return extensionProvider(context, context.held.extension)
}
