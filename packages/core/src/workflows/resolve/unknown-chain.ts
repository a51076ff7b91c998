import type { Context } from '../../context.js'
import { cancelled, hasCode, unlessThrows } from '../../errors.js'
import { parseUrl } from '../../formats/values.js'
import { isOffline } from '../../network/connect.js'
import { CHAIN_FIELDS } from '../../store/chain-changes.js'
import { chainOrStandIn } from '../../store/chains.js'
import type { Line } from '../../view/text.js'
import { saveChain } from '../config/chains.js'
import { askChainId } from './given-rpc.js'

const RPC = { value: 'rpc', label: 'Give an RPC URL', hint: 'one that you trust' }
const OFFLINE = { value: 'offline', label: 'Go on offline', hint: 'nothing is simulated or checked on chain' }
const STOP = { value: 'stop', label: 'Stop' }

/** Why this RPC will not do, if it will not. */
async function faultOf(context: Context, url: string, chainId: string): Promise<string | undefined> {
  try {
    const served = await context.ui.progress('Asking the RPC for its chain', () => askChainId(context, url))
    return served === chainId ? undefined : `That RPC serves chain ${served}.`
  } catch (error) {
    if (hasCode(error, 'network')) return error.message
    throw error
  }
}

async function save(context: Context, chainId: string, url: string): Promise<Line> {
  const shortName = `chain-${chainId}`
  await saveChain(context, { ...chainOrStandIn([], chainId), shortName, rpcUrls: [url] }, CHAIN_FIELDS)
  return `Saved. \`safe config chains edit ${shortName}\` gives it a name, a currency and a service.`
}

/** Asks for the RPC of a chain that is not configured, and saves it. Or the rest of this command runs offline. */
export async function askForChain(context: Context, chainId: string, { needsRpc }: { needsRpc: boolean }) {
  if (await isOffline(context)) return
  const { ui } = context
  const choices = needsRpc ? [RPC, STOP] : [RPC, OFFLINE, STOP]
  let fault = `This is on chain ${chainId}, which is not set up here.`
  for (;;) {
    const choice = await ui.select({ message: `${fault} How do you want to go on?`, choices })
    if (choice === STOP.value) throw cancelled()
    if (choice === OFFLINE.value) {
      context.options.offline = true
      return
    }
    // The review believes the RPC, so whoever sent the transaction must not be the one to choose it.
    const answer = await ui.password({
      message: `RPC URL for chain ${chainId}, from a source of your own (hidden, in case it holds a key)`,
      validate: (text) => (unlessThrows(() => parseUrl(text, 'It')) ? undefined : 'Give an http or https URL.'),
    })
    const url = parseUrl(answer, 'The RPC')
    const found = await faultOf(context, url, chainId)
    if (!found) return ui.alert([await save(context, chainId, url)])
    fault = `${found} Chain ${chainId} is still not set up.`
  }
}
