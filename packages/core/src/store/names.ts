import type { Json, JsonObject, StoragePort } from '../ports/storage.js'
import type { Config } from './config.js'
import { SANDBOX_WALLETS } from './sandbox.js'

// Completion runs at each Tab, and loading the schemas would double its time. So this reads documents unchecked:
// a name is only offered, and the command that is given it checks everything.

const MOST_TRANSACTIONS = 200

const textsAt = (field: string, entries: readonly (Json | undefined)[]): string[] =>
  entries.map((entry) => (entry as JsonObject | null)?.[field]).filter((text) => typeof text === 'string')

export async function savedNames(storage: StoragePort, key: 'safes' | 'wallets' | 'contacts'): Promise<string[]> {
  const entries = (await storage.get(key))?.[key]
  const builtIn = key === 'wallets' ? SANDBOX_WALLETS.map(({ name }) => name) : []
  return [...textsAt('name', Array.isArray(entries) ? entries : []), ...builtIn]
}

export async function chainNames(storage: StoragePort): Promise<string[]> {
  const stored = Object.entries((await storage.get('config'))?.chains ?? {})
  const usable = stored.filter(([, chain]) => chain === null || textsAt('shortName', [chain]).length > 0)
  const chains = Object.fromEntries(usable) as Config['chains']
  const { offeredChains } = await import('./chain-changes.js')
  return (await offeredChains(storage, { chains })).map(({ shortName }) => shortName)
}

const hashOf = (name: string): string => name.slice(-66)

export const storedHashes = async (storage: StoragePort, folder: 'transactions' | 'messages'): Promise<string[]> =>
  (await storage.list(folder)).map(hashOf)

/** Those of the highest nonces that have not finished. */
export async function openHashes(storage: StoragePort): Promise<string[]> {
  const nonceOf = (name: string): number => Number(name.split('-')[2])
  const newest = (await storage.list('transactions')).sort((a, b) => nonceOf(a) - nonceOf(b)).slice(-MOST_TRANSACTIONS)
  const documents = await Promise.all(newest.map((name) => storage.get(`transactions/${name}`)))
  return newest.filter((_, index) => !documents[index]?.outcome).map(hashOf)
}
