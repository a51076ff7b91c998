import type { JsonObject, StoragePort } from '../ports/storage.js'
import { BUILT_IN_CHAINS, builtInChain, builtInPrefixes, isRetired } from './built-in-chains.js'
import type { Chain, Config, StoredChain } from './config.js'
import { firstReleaseChain, OFFICIAL_CLI_CHAIN_IDS, officialCliChain } from './former-defaults.js'
import { isSandbox, SANDBOX } from './sandbox.js'

// Lays what the user has stored over the built-in chains. Completion loads this file, so it imports no schema.

type StoredChains = Config['chains']

/** The fields that follow the built-in chain until the user sets them. */
export const CHAIN_FIELDS = ['name', 'shortName', 'currency', 'rpcUrls', 'explorer', 'serviceUrl'] as const
export type ChainField = (typeof CHAIN_FIELDS)[number]

const comparable = (value: Chain[ChainField]): string =>
  [value ?? '']
    .flat()
    .map((text) => String(text).replace(/\/$/, ''))
    .join(' ')

export const differingFields = (chain: Chain, other: Chain): ChainField[] =>
  CHAIN_FIELDS.filter((field) => comparable(chain[field]) !== comparable(other[field]))

/** The first release's `migrate` stored every chain of the official CLI. Nobody edits that many by hand. */
const wasMigrated = (chains: StoredChains): boolean =>
  OFFICIAL_CLI_CHAIN_IDS.filter((chainId) => chainId in chains).length > OFFICIAL_CLI_CHAIN_IDS.length / 2

/** Whether the user added the chain at a time when it was not built in. It then owes nothing to a built-in one. */
export function isAddedChain(chains: StoredChains, chainId: string): boolean {
  const stored = chains[chainId]
  if (!builtInChain(chainId)) return true
  return !!stored && !stored.changed && !firstReleaseChain(chainId)
}

/** The fields that the user has set. The first release did not record them, so its defaults are told apart by value. */
export function changedFields(chains: StoredChains, chainId: string): readonly ChainField[] {
  const stored = chains[chainId]
  if (!stored) return []
  if (stored.changed) return CHAIN_FIELDS.filter((field) => stored.changed?.includes(field))
  const released = firstReleaseChain(chainId)
  if (!released) return CHAIN_FIELDS
  const changed = differingFields(stored, released)
  const official = wasMigrated(chains) ? officialCliChain(chainId) : undefined
  if (!official) return changed
  // A service that is absent may have been cleared on purpose, and so stays absent.
  return changed.filter((field) => stored[field] === undefined || differingFields(stored, official).includes(field))
}

/** The built-in chain of the same id, with these fields and the named contracts taken from `chain`. */
export function overBuiltIn({ changed: _, ...chain }: StoredChain, fields: readonly ChainField[]): Chain {
  const builtIn = builtInChain(chain.chainId)
  if (!builtIn) return chain
  const followed = CHAIN_FIELDS.filter((field) => !fields.includes(field))
  return { ...chain, ...Object.fromEntries(followed.map((field) => [field, builtIn[field]])) }
}

/** A prefix must lead back to its chain. One that the user has given away is replaced by an alias, or by the id. */
function withFreePrefix(chain: Chain, taken: ReadonlySet<string>): Chain {
  const free = builtInPrefixes(chain.chainId).find((prefix) => !taken.has(prefix.toLowerCase()))
  return { ...chain, shortName: free ?? chain.chainId }
}

export function chainsIn({ chains }: Pick<Config, 'chains'>): Chain[] {
  const byId = new Map<string, Chain | null>(BUILT_IN_CHAINS.map((chain) => [chain.chainId, chain]))
  for (const [chainId, stored] of Object.entries(chains))
    byId.set(chainId, stored && overBuiltIn(stored, changedFields(chains, chainId)))
  const all = [...byId.values()].filter((chain) => chain !== null)
  const hasOwnPrefix = ({ chainId }: Chain): boolean =>
    !builtInChain(chainId) || changedFields(chains, chainId).includes('shortName')
  const taken = new Set(all.filter(hasOwnPrefix).map(({ shortName }) => shortName.toLowerCase()))
  return [...all.map((chain) => (hasOwnPrefix(chain) ? chain : withFreePrefix(chain, taken))), SANDBOX]
}

/**
 * Whether no other chain may take this one's prefix. Scripts and the official CLI gave names to chains before most of
 * the built-in ones came, so those give way until the user changes them.
 */
export const keepsPrefix = (chains: StoredChains, chain: Chain): boolean =>
  chain.chainId in chains || firstReleaseChain(chain.chainId) !== undefined || isSandbox(chain)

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
