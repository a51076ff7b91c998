import type { Address } from 'viem'
import { withChecksum } from '../abi/checksum.js'
import { foldSymbol } from './symbols.js'

export interface ListedToken {
  address: Address
  decimals: number
  /**
   * `well-known`: a curated list has it, or two lists agree on it. `single`: one open list has it.
   * `reused`: honest tokens that no list has are known to share its symbol.
   */
  tier: 'well-known' | 'single' | 'reused'
  /** The one to show. */
  symbol: string
  /** All that it goes by. */
  symbols: string[]
}

const ADDRESS_LENGTH = 42

/** A line is an address in lower case, the decimals, the tier and the symbols, with spaces between. */
const symbolsIn = (line: string): string[] => line.split(' ').slice(3)

function tokenIn(line: string): ListedToken {
  const [address, decimals, tier, symbol = ''] = line.split(' ')
  return {
    address: withChecksum(address as Address),
    decimals: Number(decimals),
    tier: tier as ListedToken['tier'],
    symbol,
    symbols: symbolsIn(line),
  }
}

/** What a shortened address shows: four digits at each end. */
const endsOf = (text: string): string => text.slice(2, 6) + text.slice(ADDRESS_LENGTH - 4, ADDRESS_LENGTH)

function indexBy(lines: readonly string[], keysOf: (line: string) => string[]): Map<string, string[]> {
  const index = new Map<string, string[]>()
  for (const line of lines) for (const key of new Set(keysOf(line))) index.set(key, [...(index.get(key) ?? []), line])
  return index
}

/** One chain's listed tokens. A line is taken apart, and an index is made, only when it is needed. */
export class TokenList {
  private readonly lines: string[]
  private readonly byEnds: Map<string, string[]>
  private byFoldedSymbol: Map<string, string[]> | undefined

  constructor(private readonly text: string) {
    this.lines = text.split('\n')
    this.byEnds = indexBy(this.lines, (line) => [endsOf(line)])
  }

  /** Those that start and end as this address does, itself included. */
  withEndsOf(address: Address): ListedToken[] {
    return (this.byEnds.get(endsOf(address.toLowerCase())) ?? []).map(tokenIn)
  }

  at(address: Address): ListedToken | undefined {
    return this.withEndsOf(address).find((token) => token.address.toLowerCase() === address.toLowerCase())
  }

  /** Those that go by this symbol, in any case. */
  called(symbol: string): ListedToken[] {
    if (!/^[\w.+-]+$/.test(symbol)) return []
    const pattern = new RegExp(`^\\S+ \\S+ \\S+ (\\S+ )*${symbol.replace(/[.+]/g, '\\$&')}( .*)?$`, 'gim')
    return (this.text.match(pattern) ?? []).map(tokenIn)
  }

  /** Those with a symbol that a reader would take for this one. */
  calledLike(symbol: string): ListedToken[] {
    this.byFoldedSymbol ??= indexBy(this.lines, (line) => symbolsIn(line).map(foldSymbol))
    return (this.byFoldedSymbol.get(foldSymbol(symbol)) ?? []).map(tokenIn)
  }
}

/** `undefined` for a chain with no listed tokens. */
export async function loadTokenList(chainId: string): Promise<TokenList | undefined> {
  const text = (await import('../generated/token-table.js')).tokenTable[chainId]
  return text === undefined ? undefined : new TokenList(text)
}
