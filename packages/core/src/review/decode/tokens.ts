import { type Address, zeroAddress } from 'viem'
import type { SafeOnChain } from '../../network/safe-state.js'
import { readSymbols, readTokens, type TokenClaims } from '../../network/tokens.js'

/** Past this many, amounts are shown in base units. */
const MOST_TOKENS = 200

/** Finds out the symbols and decimals of a review's tokens. */
export class TokenFinder {
  readonly found = new Map<Address, TokenClaims>()

  constructor(private readonly onChain: SafeOnChain) {}

  /** One round trip. */
  async learn(tokens: readonly (Address | undefined)[]): Promise<void> {
    const { live } = this.onChain
    if (!live) return
    const fresh = [...new Set(tokens)]
      .filter((token) => token !== undefined)
      .filter((token) => token !== zeroAddress && !this.found.has(token))
    const read = await readTokens(live.rpc, fresh.slice(0, MOST_TOKENS - this.found.size))
    for (const [token, claims] of read) this.found.set(token, claims)
  }

  /** The symbols that another token may imitate. `own` are the Safe's tokens, the oldest first. */
  async knownSymbols(own: readonly Address[]): Promise<[Address, string][]> {
    const { live } = this.onChain
    return live ? readSymbols(live.rpc, own) : []
  }
}
