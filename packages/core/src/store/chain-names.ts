import type { ChainLookup } from '../formats/file-claims.js'
import type { StoragePort } from '../ports/storage.js'
import { BUILT_IN_CHAINS, listChains, matchChain } from './chains.js'

/** Names that people and exchanges use, and that are neither a chain's name here nor its prefix. */
const COMMON_NAMES = new Map([
  ['mainnet', '1'],
  ['homestead', '1'],
  ['erc20', '1'],
  ['op', '10'],
  ['bsc', '56'],
  ['binance', '56'],
  ['bep20', '56'],
  ['xdai', '100'],
  ['arb', '42161'],
  ['ethereumsepolia', '11155111'],
])

/** Words without which a name still means the same chain. */
const FILLERS = new Set(['mainnet', 'chain', 'network', 'smart', 'one', 'era', 'pos', 'c'])

function essenceOf(name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  return words.filter((word, index) => index === 0 || !FILLERS.has(word)).join('')
}

/** Finds chains as files name them. The user's own names come before the built-in ones. */
export async function chainLookup(storage: StoragePort): Promise<ChainLookup> {
  const chains = [...(await listChains(storage)), ...BUILT_IN_CHAINS]
  const byName = new Map<string, string>()
  for (const { name, chainId } of chains) {
    for (const spelling of [essenceOf(name), name.toLowerCase().replace(/\s/g, '')])
      if (!byName.has(spelling)) byName.set(spelling, chainId)
  }
  return (text) => {
    const name = essenceOf(text)
    return (
      matchChain(chains, text)?.chainId ??
      byName.get(name) ??
      matchChain(chains, name)?.chainId ??
      COMMON_NAMES.get(name)
    )
  }
}
