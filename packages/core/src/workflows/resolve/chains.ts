import type { Context } from '../../context.js'
import { connect } from '../../network/connect.js'
import type { Rpc } from '../../network/rpc.js'
import { type Chain, chainOrStandIn, listChains } from '../../store/chains.js'

/** For commands that send: fails at once where there is no chain to send to. */
export async function connectTo(
  context: Context,
  { chainId }: { chainId: string },
): Promise<{ chain: Chain; rpc: Rpc }> {
  const chain = chainOrStandIn(await listChains(context.storage), chainId)
  return { chain, rpc: await connect(context, chain) }
}
