import { forkOf, GAS_CAP, transactionGas } from '../evm/fork.js'
import type { Block } from '../evm/types.js'
import { encodeExecution } from '../safe/abi.js'
import { isZkSyncChain } from '../safe/deployments.js'
import type { Proposal } from '../safe/proposal.js'
import { SANDBOX } from '../store/sandbox.js'
import { formatAmount } from '../view/amounts.js'
import { type Finding, finding } from './findings.js'

/** The most gas that one transaction may be given. No header or RPC method tells it. */
const KNOWN_CAPS: Readonly<Record<string, bigint>> = {
  1: GAS_CAP, // Ethereum
  11155111: GAS_CAP, // Sepolia
  10: GAS_CAP, // OP Mainnet
  56: GAS_CAP, // BNB Chain
  130: GAS_CAP, // Unichain
  8453: GAS_CAP, // Base
  57073: GAS_CAP, // Ink
  137: 2n ** 25n, // Polygon
  42161: 32_000_000n, // Arbitrum One
  [SANDBOX.chainId]: GAS_CAP,
}

/** Any other chain is taken to follow Ethereum, and its warning says that this is a guess. */
export const gasCapOf = (chainId: string): bigint | undefined =>
  isZkSyncChain(chainId) ? undefined : (KNOWN_CAPS[chainId] ?? GAS_CAP)

/** Lower bounds on what a transaction must be given. Refunds come too late to help. */
export interface GasNeed {
  total: bigint
  /** The part that counts towards the cap. From Amsterdam on, the gas for new state does not (EIP-8037). */
  capped: bigint
}

const larger = (one: bigint, other: bigint): bigint => (one > other ? one : other)

export const largerNeed = (one: GasNeed, other: GasNeed | undefined): GasNeed => ({
  total: larger(one.total, other?.total ?? 0n),
  capped: larger(one.capped, other?.capped ?? 0n),
})

/** What can be told without a run: the calldata, and the `safeTxGas` that the Safe insists on having in hand. */
function needOfFields({ tx }: Proposal, block: Block | undefined): GasNeed {
  const gas = transactionGas(forkOf(block), encodeExecution(tx, '0x'), (tx.safeTxGas * 64n) / 63n)
  return { total: gas, capped: gas }
}

export function gasFindings(proposal: Proposal, block: Block | undefined, simulated: GasNeed | undefined): Finding[] {
  const cap = gasCapOf(proposal.chainId)
  if (cap === undefined) return []
  const { total, capped } = largerNeed(needOfFields(proposal, block), simulated)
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
