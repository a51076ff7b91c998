import type { Context } from '../../context.js'
import { badInput, networkError } from '../../errors.js'
import { parseUrl } from '../../formats/values.js'
import { assertOnline, GIVEN_RPC_HINT } from '../../network/connect.js'
import { maskUrl } from '../../network/http.js'
import { RpcEndpoint } from '../../network/rpc-endpoint.js'
import { httpTransport } from '../../network/rpc-transport.js'
import { CHAIN_FIELDS } from '../../store/chain-changes.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import { configRecord } from '../../store/config.js'
import { forkProof } from '../../store/fork-proof.js'
import { isSandbox } from '../../store/sandbox.js'
import { readSettings } from '../../store/settings.js'

export async function askChainId(context: Context, url: string): Promise<string> {
  const timeoutSeconds = Number((await readSettings(context)).timeout)
  const transport = httpTransport(context, { url, peer: 'The RPC', hint: GIVEN_RPC_HINT, timeoutSeconds })
  const chainId = await RpcEndpoint.chainServedBy(transport, context.signal, context.ui.warn)
  // The sandbox's keys are public, and sign for whatever has its id.
  if (isSandbox({ chainId })) throw networkError(`${transport.peer} claims to serve the sandbox.`, GIVEN_RPC_HINT)
  return chainId
}

/**
 * The context for `--rpc-url`, in which the chain that the RPC serves has it as its only one. The chain keeps its
 * witnesses: what is signed beside a fork or a lying RPC is good on the real chain.
 */
export async function withRpcUrl(context: Context, given: string): Promise<Context> {
  if (context.options.offline) throw badInput('--rpc-url cannot be used with --offline.', 'Give one of them.')
  const url = parseUrl(given, '--rpc-url')
  await assertOnline(context, 'the RPC')
  const chainId = await context.ui.progress('Asking the RPC for its chain', () => askChainId(context, url))

  const storage = forkProof(context.storage)
  const known = chainOrStandIn(await listChains(storage), chainId)
  const chain = { ...known, shortName: known.shortName || chainId, rpcUrls: [url], changed: [...CHAIN_FIELDS] }
  await configRecord.update(storage, (config) => ({ ...config, chains: { ...config.chains, [chainId]: chain } }))
  // A suggested command, pasted as it stands after a rehearsal, would act on the real chain.
  if (context.ui.canAsk) context.ui.alert([`${chain.name} is read through ${maskUrl(url)}, for this command only.`])
  return { ...context, storage, options: { ...context.options, rpcChainId: chainId } }
}
