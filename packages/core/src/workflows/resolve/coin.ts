import { badInput } from '../../errors.js'
import type { Call } from '../../safe/transaction.js'
import { hasCoin } from '../../store/built-in-chains.js'
import type { Chain } from '../../store/chains.js'
import { formatCoin } from '../../view/amounts.js'

export function assertCoinExists(chain: Chain, { value }: Call): void {
  if (value > 0n && !hasCoin(chain))
    throw badInput(
      `${chain.name} has no coin, so a call there cannot carry a value.`,
      'Pay in a token, named by its address.',
    )
}

/** "0 USD" would be misread of a Safe that holds dollar tokens on a chain without a coin. */
export const formatBalance = (wei: bigint, chain: { chainId: string; currency: string }): string =>
  hasCoin(chain) ? formatCoin(wei, chain) : 'no coin on this chain, only tokens'
