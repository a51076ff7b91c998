import type { Context } from '../../context.js'
import { listChains } from '../../store/chains.js'

/** Where someone can be asked, a chain that is not configured is set up on the spot. Otherwise reading it fails. */
export async function resolveChain(context: Context, chainId: string, { needsRpc = false } = {}): Promise<void> {
  // A remote user may not choose where the host connects.
  if (!context.ui.canAsk || context.session.remote || context.options.rpcChainId) return
  if ((await listChains(context.storage)).some((chain) => chain.chainId === chainId)) return
  await (await import('./unknown-chain.js')).askForChain(context, chainId, { needsRpc })
}
