import { GAS_CAP } from '../../evm/fork.js'
import type { Trace } from '../../evm/trace.js'
import { isZkSyncChain } from '../../safe/deployments.js'
import { SANDBOX } from '../../store/sandbox.js'

/** The most gas that one transaction may be given. No header or RPC method tells it. */
export const KNOWN_CAPS: Readonly<Record<string, bigint>> = {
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

export const needOf = ({ gasUsed, executionGas }: Trace): GasNeed => ({ total: gasUsed, capped: executionGas })

/** For a transaction that succeeds with ample gas, and fails with the cap. */
export const moreThan = (cap: bigint): GasNeed => ({ total: cap + 1n, capped: cap + 1n })
