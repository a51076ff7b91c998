import { hasCoin } from '../../store/built-in-chains.js'
import { formatCoin } from '../../view/amounts.js'

/** "0 USD" would be misread of a Safe that holds dollar tokens on a chain without a coin. */
export const formatBalance = (wei: bigint, chain: { chainId: string; currency: string }): string =>
  hasCoin(chain) ? formatCoin(wei, chain) : 'no coin on this chain, only tokens'
