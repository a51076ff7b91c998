import type { StoragePort } from '../ports/storage.js'
import { CHAIN_FIELDS } from '../store/chain-changes.js'
import { chainOrStandIn, listChains } from '../store/chains.js'
import { configRecord } from '../store/config.js'
import { memoryOverlay } from '../store/overlay.js'

/**
 * The same store, in which one chain has this RPC, and no witness or service. The RPC may be a fork, so nothing that is learnt from
 * it is written back.
 */
export async function withGivenRpc(storage: StoragePort, chainId: string, rpcUrl: string): Promise<StoragePort> {
  const overlay = memoryOverlay(storage)
  const known = chainOrStandIn(await listChains(storage), chainId)
  const chain = {
    ...known,
    rpcUrls: [rpcUrl],
    witnessUrls: undefined,
    serviceUrl: undefined,
    changed: [...CHAIN_FIELDS],
  }
  await configRecord.update(overlay, (config) => ({ ...config, chains: { ...config.chains, [chainId]: chain } }))
  return overlay
}
