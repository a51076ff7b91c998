import type { Address } from 'viem'
import { sameName } from '../formats/values.js'
import type { TokenClaims } from '../network/tokens.js'
import { foldSymbol, MAJOR_SYMBOLS } from './symbols.js'
import type { ListedToken, TokenList } from './token-list.js'

/** Under a symbol that the lists give it, a token imitates nothing, though it may have a namesake. */
function asListed(list: TokenList, { address, symbol }: ListedToken): TokenClaims {
  const namesake = list.called(symbol).find((other) => other.address !== address && sameName(other.symbol, symbol))
  return { listedSymbol: symbol, namesake: namesake?.address }
}

/** Symbols repeat among small tokens, so only a well-known one can be imitated. */
function underOwnSymbol(list: TokenList, symbol: string | undefined): TokenClaims {
  const namesakes = symbol === undefined ? [] : list.calledLike(symbol)
  const original = namesakes.find((token) => token.tier === 'well-known' || MAJOR_SYMBOLS.has(token.symbol))
  return { namesake: (original ?? namesakes[0])?.address, imitates: original?.address }
}

export function resemblance(list: TokenList, token: Address): TokenClaims {
  const [similar] = list.withEndsOf(token)
  return similar ? { resembles: { address: similar.address, symbol: similar.symbol } } : {}
}

/** All that is known of a token that cannot be asked. An unlisted one gets no symbol and no decimals. */
export function claimsOffline(list: TokenList, token: Address): TokenClaims {
  const entry = list.at(token)
  if (!entry) return { listed: false, ...resemblance(list, token) }
  return { symbol: entry.symbol, decimals: entry.decimals, listed: true, ...asListed(list, entry) }
}

/** A token's own claims, unchanged, and how they compare with the lists. */
export function compareWithList(list: TokenList, token: Address, claims: TokenClaims): TokenClaims {
  const { symbol, decimals } = claims
  const entry = list.at(token)
  if (!entry) return { ...claims, ...underOwnSymbol(list, symbol), ...resemblance(list, token) }
  if (decimals === undefined) return claims
  const agreement = decimals === entry.decimals ? { listed: true } : { listedDecimals: entry.decimals }
  const isRenamed = symbol !== undefined && !entry.symbols.map(foldSymbol).includes(foldSymbol(symbol))
  return { ...claims, ...agreement, ...(isRenamed ? underOwnSymbol(list, symbol) : asListed(list, entry)) }
}
