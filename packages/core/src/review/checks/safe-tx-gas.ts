import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

/** For the cost of the call itself, and for state that is colder by then. */
const withMargin = (gas: bigint): bigint => (gas * 21n) / 20n + 2500n

/** With a `safeTxGas`, a Safe checks only that so much gas is left, and a call that then fails still uses the nonce. */
export function checkSafeTxGas({ proposal, simulation }: TransactionFacts): Finding[] {
  const { safeTxGas, gasPrice } = proposal.tx
  // With a refund the call gets exactly `safeTxGas`, whatever the executor gives.
  if (safeTxGas === 0n || gasPrice > 0n) return []
  const needed = simulation.status === 'success' ? simulation.innerGas : undefined
  if (needed !== undefined && safeTxGas >= withMargin(needed)) return []
  const shortfall = needed === undefined ? 'If the call needs more' : `The call needs about ${withMargin(needed)}, so`
  const message = `safeTxGas is ${safeTxGas}. ${shortfall} whoever executes this can give it too little gas: the call then fails, and the nonce and the signatures are used up.`
  return [finding('low-safe-tx-gas', message)]
}
