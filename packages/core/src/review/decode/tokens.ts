import { type Address, zeroAddress } from 'viem'
import type { Rpc } from '../../network/rpc.js'
import { readSymbols, readTokens, type TokenClaims } from '../../network/tokens.js'
import type { Chain } from '../../store/chains.js'
import { claimsOffline, compareWithList, resemblance } from '../listed-claims.js'
import { mentionsIn } from '../mentions.js'
import { loadTokenList, type TokenList } from '../token-list.js'
import type { DecodedCall } from './calls.js'

/** Past this many, the chain is not asked, and amounts are shown in base units. */
const MOST_TOKENS = 200
/** A large amount in undecoded bytes would start like every token whose address starts with zeros. */
const LIKELY_A_NUMBER = '0x000000'

/** The contracts that are called, and the addresses in their arguments. A payment of the coin has none. */
export const addressesInCalls = (
  calls: readonly Pick<DecodedCall, 'to' | 'data' | 'library' | 'decoding'>[],
): Address[] =>
  calls
    .filter(({ data, library }) => data !== '0x' && !library)
    .flatMap(({ to, data, decoding }) => [to, ...mentionsIn(decoding?.args ?? data).addresses])

/** Finds out the symbols and decimals of a review's tokens: from the chain, or offline from the token lists. */
export class TokenFinder {
  readonly found = new Map<Address, TokenClaims>()
  /** Those in `found` that have more than a name. */
  private readonly learnt = new Set<Address>()
  private loading: Promise<TokenList | undefined> | undefined

  constructor(private readonly onChain: { chain: Chain; live?: { rpc: Rpc } }) {}

  private list(): Promise<TokenList | undefined> {
    this.loading ??= loadTokenList(this.onChain.chain.chainId)
    return this.loading
  }

  private keep(token: Address, claims: TokenClaims): void {
    this.found.set(token, claims)
    this.learnt.add(token)
  }

  /** One round trip. */
  async learn(tokens: readonly (Address | undefined)[]): Promise<void> {
    const { live } = this.onChain
    const fresh = [...new Set(tokens)]
      .filter((token) => token !== undefined)
      .filter((token) => token !== zeroAddress && !this.learnt.has(token))
    if (fresh.length === 0) return
    const asked = fresh.slice(0, Math.max(0, MOST_TOKENS - this.learnt.size))
    const [read, list] = await Promise.all([live && readTokens(live.rpc, asked), this.list()])
    if (read) for (const [token, claims] of read) this.keep(token, list ? compareWithList(list, token, claims) : claims)
    else if (list) for (const token of fresh) this.keep(token, claimsOffline(list, token))
  }

  /** Names those that are listed tokens or look like one, with no request. An amount of one still needs `learn`. */
  async learnListed(addresses: readonly Address[]): Promise<void> {
    const list = addresses.length > 0 ? await this.list() : undefined
    if (!list) return
    for (const address of new Set(addresses)) {
      if (this.found.has(address)) continue
      const entry = list.at(address)
      if (entry) this.found.set(address, { listedSymbol: entry.symbol })
      else if (!address.startsWith(LIKELY_A_NUMBER)) {
        const { resembles } = resemblance(list, address)
        if (resembles) this.found.set(address, { resembles })
      }
    }
  }

  /** The symbols that another token may imitate. `own` are the Safe's tokens, the oldest first. */
  async knownSymbols(own: readonly Address[]): Promise<[Address, string][]> {
    const { live } = this.onChain
    return live ? readSymbols(live.rpc, own) : []
  }
}
