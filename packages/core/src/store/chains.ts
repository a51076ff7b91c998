import type * as z from 'zod/mini'
import { quote, SafeError } from '../errors.js'
import type { StoragePort } from '../ports/storage.js'
import builtInChains from './built-in-chains.json' with { type: 'json' }
import { type Config, type chainSchema, configRecord } from './config.js'
import { SANDBOX } from './sandbox.js'

export type Chain = z.infer<typeof chainSchema>

export const BUILT_IN_CHAINS: readonly Chain[] = builtInChains

/** The Transaction Service's names for chains whose address prefix differs. */
const PREFIX_ALIASES = new Map([
  ['pol', '137'],
  ['mantle', '5000'],
])

export function chainsIn({ chains }: Config): Chain[] {
  const byId = new Map<string, Chain | null>(BUILT_IN_CHAINS.map((chain) => [chain.chainId, chain]))
  for (const [chainId, chain] of Object.entries(chains)) byId.set(chainId, chain)
  return [...byId.values(), SANDBOX].filter((chain) => chain !== null)
}

export const listChains = async (storage: StoragePort): Promise<Chain[]> => chainsIn(await configRecord.read(storage))

export function matchChain(chains: readonly Chain[], idOrPrefix: string): Chain | undefined {
  const wanted = idOrPrefix.trim().toLowerCase()
  return (
    chains.find(({ chainId, shortName }) => chainId === wanted || shortName.toLowerCase() === wanted) ??
    chains.find(({ chainId }) => chainId === PREFIX_ALIASES.get(wanted))
  )
}

export async function getChain(storage: StoragePort, idOrPrefix: string): Promise<Chain> {
  const chain = matchChain(await listChains(storage), idOrPrefix)
  if (chain) return chain
  throw new SafeError(
    'config',
    `No chain is configured as ${quote(idOrPrefix)}.`,
    'See `safe config chains list`, or add it with `safe config chains add`.',
  )
}

/** A transaction can be shown and signed offline on a chain that is known only by its id. */
export const chainOrStandIn = (chains: readonly Chain[], chainId: string): Chain =>
  chains.find((chain) => chain.chainId === chainId) ?? {
    chainId,
    name: `Chain ${chainId}`,
    shortName: '',
    currency: 'native coin',
    rpcUrls: [],
  }

export const prefixed = ({ shortName }: Chain, address: string): string =>
  shortName ? `${shortName}:${address}` : address

export const explorerLink = (
  { explorer }: Chain,
  kind: 'tx' | 'address',
  id: string | undefined,
): string | undefined => (explorer && id ? `${explorer.replace(/\/+$/, '')}/${kind}/${id}` : undefined)
