import type { Context } from '../../context.js'
import type { ConnectedWallet } from '../../store/wallets.js'
import { assertReachable } from '../reachable.js'
import { extensionProvider, findExtension } from './extension.js'
import { jsonRpcProvider } from './json-rpc.js'
import type { Provider } from './provider.js'

/** Every request for a signature or a transaction starts here. */
export async function openProvider(context: Context, wallet: ConnectedWallet): Promise<Provider> {
  await assertReachable(context, wallet)
  if (wallet.type === 'rpc') return jsonRpcProvider(context, wallet.url)
  context.held.extension ??= await findExtension(context, wallet.rdns)
  return extensionProvider(context, context.held.extension)
}
