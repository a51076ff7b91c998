import type { Asset } from '../../safe/transfers.js'
import { type Finding, finding } from '../findings.js'
import { declaredPayments } from '../simulate/payments.js'
import type { TransactionFacts } from './facts.js'

/** A token whose balances change otherwise than it reports. */
export function checkBalances({ simulation, calls, proposal, words }: TransactionFacts): Finding[] {
  if (simulation.status !== 'success') return []
  const payments = declaredPayments(calls, proposal.safe)
  return (simulation.probes?.mismatches ?? []).flatMap(({ token, holder, reported, actual }) => {
    const isSafe = holder === proposal.safe
    const declared = payments
      .filter(({ asset, to }) => asset.standard === 'erc20' && asset.token === token && (isSafe || to === holder))
      .reduce((sum, { amount }) => sum + (isSafe ? -amount : amount), 0n)
    // A token that reports nothing and does just what was asked harms nobody, and nor does getting more.
    if ((reported === 0n && actual === declared) || (actual > reported && reported >= 0n)) return []
    const asset: Asset = { standard: 'erc20', token }
    const change = (amount: bigint): string => {
      if (amount === 0n) return 'no change'
      return amount < 0n ? `a loss of ${words.amount(asset, -amount)}` : `a gain of ${words.amount(asset, amount)}`
    }
    const message = `In the simulation the token ${token} reports ${change(reported)} for ${words.name(holder)}, but its balances show ${change(actual)}.`
    return [finding('balance-mismatch', message)]
  })
}
