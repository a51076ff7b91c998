import { forkOf, transactionGas } from '../../evm/fork.js'
import type { Block } from '../../evm/types.js'
import { encodeExecution } from '../../safe/abi.js'
import type { Proposal } from '../../safe/proposal.js'
import { formatAmount } from '../../view/amounts.js'
import { type Finding, finding } from '../findings.js'
import { type GasNeed, gasCapOf, KNOWN_CAPS, largerNeed } from '../simulate/gas-need.js'
import type { TransactionFacts } from './facts.js'

/** What can be told without a run: the calldata, and the `safeTxGas` that the Safe insists on having in hand. */
function needOfFields({ tx }: Proposal, block: Block | undefined): GasNeed {
  const gas = transactionGas(forkOf(block), encodeExecution(tx, '0x'), (tx.safeTxGas * 64n) / 63n)
  return { total: gas, capped: gas }
}

export function checkGasCap({ proposal, safe, simulation }: TransactionFacts): Finding[] {
  const block = safe?.block
  const cap = gasCapOf(proposal.chainId)
  if (cap === undefined) return []
  const { total, capped } = largerNeed(needOfFields(proposal, block), simulation.gasNeed)
  const warning = (need: bigint, limit: string): Finding[] => {
    const remedy = proposal.tx.safeTxGas * 2n > need ? 'Lower its safeTxGas.' : 'Split it into smaller transactions.'
    return [finding('exceeds-gas-cap', `It needs at least ${formatAmount(need, 0)} gas, ${limit}. ${remedy}`)]
  }
  const most = formatAmount(cap, 0)
  if (capped > cap && proposal.chainId in KNOWN_CAPS)
    return warning(capped, `so it cannot be executed: this chain allows one transaction ${most}`)
  if (block && total > block.gasLimit)
    return warning(total, `and this chain's latest block holds only ${formatAmount(block.gasLimit, 0)}`)
  if (capped > cap)
    return warning(capped, `so it cannot be executed if this chain, like Ethereum, allows one transaction ${most}`)
  return []
}
