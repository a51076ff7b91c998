import type { Context } from '../context.js'
import type { SafeOnChain } from '../network/safe-state.js'
import type { SpendingLimit } from '../network/spending-limits.js'
import { tokenOf, transfer } from '../protocols/actions.js'
import { assetOf } from '../protocols/allowance-module.js'
import type { Spend } from '../safe/allowance.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { knownAddressesFor, readOtherChainRecipients } from './address-facts.js'
import { actionChecker } from './checks/calls.js'
import { checkTokenSymbols } from './checks/token-symbol.js'
import { withConfirmation } from './confirm.js'
import { TokenFinder } from './decode/tokens.js'
import { gravestFirst } from './findings.js'
import { chainNameOf, type SpendReview } from './review-data.js'
import { wordingOf } from './wording.js'

/** Checks a payment out of a spending limit as a transaction's would be checked. */
export async function reviewSpend(
  context: Context,
  onChain: Required<SafeOnChain>,
  spend: Spend,
  limit: SpendingLimit,
): Promise<SpendReview> {
  const { chain, live } = onChain
  const { safe } = spend
  const subject = { chainId: chain.chainId, safe }
  const payment = transfer(assetOf(spend.token), safe, spend.to, spend.amount)
  const stored = await readKnownAddresses(context.storage, subject)
  const tokens = new TokenFinder(onChain)
  const [, knownSymbols, otherChainRecipients] = await Promise.all([
    tokens.learn([tokenOf(payment)]),
    tokens.knownSymbols(stored.tokens),
    readOtherChainRecipients(context.storage, onChain, subject, stored, [payment]),
  ])
  const names = { safe, labels: [...stored.labels], tokens: [...tokens.found], knownSymbols, contracts: [] }
  const known = knownAddressesFor(onChain, subject, stored, { calls: [], actions: [payment] })
  const facts = { words: wordingOf({ chain, names }), known, otherChainRecipients }
  const findings = gravestFirst([...actionChecker(facts)(payment, safe), ...checkTokenSymbols(facts)])
  return withConfirmation(context, { chain: chainNameOf(chain), safeState: live.safe, spend, limit, findings, names })
}
