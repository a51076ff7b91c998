import type { JsonObject, StoragePort } from '../ports/storage.js'
import { isRetired } from './built-in-chains.js'
import { chainsIn, changedFields } from './chain-changes.js'
import type { Chain, Config } from './config.js'

/** Reads unchecked, because completion asks too. */
async function chainIdsInUse(storage: StoragePort): Promise<Set<unknown>> {
  const [saved, transactions, messages] = await Promise.all([
    storage.get('safes'),
    storage.list('transactions'),
    storage.list('messages'),
  ])
  const safes = Array.isArray(saved?.safes) ? saved.safes : []
  return new Set([
    ...safes.map((safe) => (safe as JsonObject | null)?.chainId),
    ...[...transactions, ...messages].map((name) => name.split('-')[0]),
  ])
}

/** The chains for lists, pickers and completion. A retired one is among them only for a user who uses it. */
export async function offeredChains(storage: StoragePort, { chains }: Pick<Config, 'chains'>): Promise<Chain[]> {
  const inUse = await chainIdsInUse(storage)
  return chainsIn({ chains }).filter(
    ({ chainId, contracts }) =>
      !isRetired(chainId) || inUse.has(chainId) || contracts || changedFields(chains, chainId).length > 0,
  )
}
