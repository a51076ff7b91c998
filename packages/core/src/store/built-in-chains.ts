import table from './built-in-chains.json' with { type: 'json' }
import type { Chain } from './config.js'

// Completion and `tx hash` load this file, so it imports no schema.

interface BuiltInChain extends Chain {
  /** The service's and safe-docs' names for the chain, where they differ from its prefix. */
  aliases?: string[]
  /** Safe serves it no longer. */
  retired?: boolean
  /** Only tokens move on it. Its currency is the unit of gas prices. */
  coinless?: boolean
}

const rows: readonly BuiltInChain[] = table
const rowOf = (chainId: string): BuiltInChain | undefined => rows.find((row) => row.chainId === chainId)

export const BUILT_IN_CHAINS: readonly Chain[] = rows.map(({ aliases, retired, coinless, ...chain }) => chain)

export const builtInChain = (chainId: string): Chain | undefined =>
  BUILT_IN_CHAINS.find((chain) => chain.chainId === chainId)

export const isRetired = (chainId: string): boolean => rowOf(chainId)?.retired === true

export const hasCoin = ({ chainId }: { chainId: string }): boolean => rowOf(chainId)?.coinless !== true

/** Every prefix by which others may name a built-in chain, the usual one first. */
export function builtInPrefixes(chainId: string): string[] {
  const row = rowOf(chainId)
  return row ? [row.shortName, ...(row.aliases ?? [])] : []
}

/** A chain's own short name comes before another's alias. */
export function matchChain(chains: readonly Chain[], idOrPrefix: string): Chain | undefined {
  const wanted = idOrPrefix.trim().toLowerCase()
  const isWanted = (name: string): boolean => name.toLowerCase() === wanted
  return (
    chains.find(({ chainId, shortName }) => chainId === wanted || isWanted(shortName)) ??
    chains.find(({ chainId }) => builtInPrefixes(chainId).some(isWanted))
  )
}
