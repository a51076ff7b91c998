import type { Context } from '../context.js'
import { configError, networkError } from '../errors.js'
import { type Chain, chainOrStandIn, listChains } from '../store/chains.js'
import { readCheckpoints } from '../store/checkpoints.js'
import { isSandbox } from '../store/sandbox.js'
import { readSettings } from '../store/settings.js'
import { Rpc } from './rpc.js'
import { RpcEndpoint, type RpcTransport } from './rpc-endpoint.js'
import { RpcFailover } from './rpc-failover.js'
import { httpTransport } from './rpc-transport.js'
import type { WitnessedChain } from './witness/witnessed-chain.js'

export const isOffline = async (context: Context): Promise<boolean> =>
  context.options.offline || (await readSettings(context)).offline === 'true'

export async function assertOnline(context: Context, needed: string): Promise<void> {
  if (!(await isOffline(context))) return
  const hint = context.options.offline ? 'Leave out --offline.' : 'Run `safe config set offline false`.'
  throw networkError(`This needs ${needed}, and safe is in offline mode.`, hint)
}

export const GIVEN_RPC_HINT = 'Check --rpc-url, or leave it out to use the configured RPCs.'

async function transportsFor(context: Context, chain: Chain, peer: string): Promise<RpcTransport[]> {
  const { rpcChainId } = context.options
  if (rpcChainId && rpcChainId !== chain.chainId) {
    throw networkError(`The RPC of --rpc-url serves chain ${rpcChainId}, not chain ${chain.chainId}.`, GIVEN_RPC_HINT)
  }
  if (isSandbox(chain)) {
    const { createSandboxNode } = await import('../evm/sandbox/node.js')
    const answer = createSandboxNode(context.storage)
    const post: RpcTransport['post'] = async (body) => ({ status: 200, header: () => null, text: await answer(body) })
    return [{ peer, hint: 'Run `safe sandbox reset`.', post }]
  }
  await assertOnline(context, `the RPC for ${chain.name}`)
  if (chain.rpcUrls.length === 0) {
    throw configError(
      `Chain ${chain.chainId} is not configured.`,
      `Run \`safe config chains add --chain-id ${chain.chainId}\`, and then this command again. Or repeat it with --rpc-url or --offline.`,
    )
  }
  const timeoutSeconds = Number((await readSettings(context)).timeout)
  const hint = rpcChainId
    ? GIVEN_RPC_HINT
    : `Try again, set another with \`safe config chains edit ${chain.shortName} --rpc-url <url>\`, or use --offline.`
  return chain.rpcUrls.map((url) => httpTransport(context, { url, peer, hint, timeoutSeconds }))
}

/** What a command holds for one chain. */
class Connection {
  witnessed: WitnessedChain | undefined
  constructor(readonly rpc: Rpc) {}
}

function connectionIn({ connections }: Context, { chainId }: Pick<Chain, 'chainId'>): Connection | undefined {
  const held = connections.get(chainId)
  return held instanceof Connection ? held : undefined
}

const clientIn = (context: Context, chain: Chain): Rpc | undefined => connectionIn(context, chain)?.rpc

/** The client for a command that cannot work without the chain. The sandbox makes no request, so it is always there. */
export async function connect(context: Context, chain: Chain): Promise<Rpc> {
  const { connections, signal, storage, ui } = context
  const connected = clientIn(context, chain)
  if (connected) return connected
  const peer = `The RPC for ${chain.name}`
  const transports = await transportsFor(context, chain, peer)
  const endpoints = transports.map((transport) => new RpcEndpoint(transport, chain.chainId, signal, ui.warn))
  const checkpoints = await readCheckpoints(storage, chain.chainId)
  // Another part of the command may have connected meanwhile.
  const connection =
    connectionIn(context, chain) ??
    new Connection(
      new Rpc(new RpcFailover(peer, endpoints), { signal, warn: ui.warn, checkpoints, once: isSandbox(chain) }),
    )
  connections.set(chain.chainId, connection)
  return connection.rpc
}

/** The client for a command that can also work offline, with less checked, unless it has connected already. */
export const connectUnlessOffline = async (context: Context, chain: Chain): Promise<Rpc | undefined> =>
  clientIn(context, chain) ?? ((await isOffline(context)) ? undefined : connect(context, chain))

/** For commands that send: fails at once where there is no chain to send to. */
export async function connectTo(
  context: Context,
  { chainId }: { chainId: string },
): Promise<{ chain: Chain; rpc: Rpc }> {
  const chain = chainOrStandIn(await listChains(context.storage), chainId)
  return { chain, rpc: await connect(context, chain) }
}

export const witnessedChain = (context: Context, chain: Pick<Chain, 'chainId'>): WitnessedChain | undefined =>
  connectionIn(context, chain)?.witnessed

export const witnessedChains = (context: Context): WitnessedChain[] =>
  [...context.connections.keys()].flatMap((chainId) => witnessedChain(context, { chainId }) ?? [])

/**
 * The client for reads that a review or a new transaction rests on. If the chain has witnesses, it stays at one block
 * and keeps its answers for them. Otherwise it is the one that `connect` gives.
 */
export async function connectWitnessed(context: Context, chain: Chain): Promise<Rpc> {
  const rpc = await connect(context, chain)
  const connection = connectionIn(context, chain)
  if (!connection || !chain.witnessUrls?.length) return rpc
  const { WitnessedChain } = await import('./witness/witnessed-chain.js')
  connection.witnessed ??= new WitnessedChain(chain, rpc)
  return connection.witnessed.rpc
}
