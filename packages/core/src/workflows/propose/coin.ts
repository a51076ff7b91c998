import { badInput } from '../../errors.js'
import type { Call } from '../../safe/transaction.js'
import { hasCoin } from '../../store/built-in-chains.js'
import type { Chain } from '../../store/chains.js'

export function assertCoinExists(chain: Chain, { value }: Call): void {
  if (value > 0n && !hasCoin(chain))
    throw badInput(
      `${chain.name} has no coin, so a call there cannot carry a value.`,
      'Pay in a token, named by its address.',
    )
}
