import type { JsonObject, StoragePort } from '../ports/storage.js'
import { CHAIN_FIELDS } from '../store/chain-changes.js'
import { chainOrStandIn, listChains } from '../store/chains.js'
import { configRecord } from '../store/config.js'

/** Reads through to `storage`, and keeps every change in memory. */
function draftOf(storage: StoragePort): StoragePort {
  const changed = new Map<string, JsonObject | undefined>()
  return {
    locate: (key) => storage.locate(key),
    get: async (key) => (changed.has(key) ? changed.get(key) : storage.get(key)),
    async list(folder) {
      const names = new Set(await storage.list(folder))
      for (const [key, document] of changed) {
        if (!key.startsWith(`${folder}/`)) continue
        const name = key.slice(folder.length + 1)
        if (document) names.add(name)
        else names.delete(name)
      }
      return [...names]
    },
    async update(key, change) {
      const stored = await storage.get(key)
      changed.set(key, change(changed.has(key) ? changed.get(key) : stored))
    },
  }
}

/**
 * The same store, in which one chain has this RPC, and no witness or service. The RPC may be a fork, so nothing that is learnt from
 * it is written back.
 */
export async function withGivenRpc(storage: StoragePort, chainId: string, rpcUrl: string): Promise<StoragePort> {
  const draft = draftOf(storage)
  const known = chainOrStandIn(await listChains(storage), chainId)
  const chain = {
    ...known,
    rpcUrls: [rpcUrl],
    witnessUrls: undefined,
    serviceUrl: undefined,
    changed: [...CHAIN_FIELDS],
  }
  await configRecord.update(draft, (config) => ({ ...config, chains: { ...config.chains, [chainId]: chain } }))
  return draft
}
