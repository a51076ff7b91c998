import { type Hex, hexToBytes } from 'viem'
import type { Block } from './types.js'

export type Fork = 'osaka' | 'amsterdam'

/**
 * Nothing older than Osaka is chosen. Many chains take a fork's opcodes without its header fields, and older rules would
 * fail calls that succeed there.
 */
export const forkOf = (block: Block | undefined): Fork => (block?.slotNumber === undefined ? 'osaka' : 'amsterdam')

/** For a call that carries no coin. The floor is that of EIP-7623, and then of EIP-7976. */
const PRICES = {
  osaka: { base: 21_000n, floorPerZero: 10n, floorPerOther: 40n },
  amsterdam: { base: 15_000n, floorPerZero: 64n, floorPerOther: 64n },
}

/** What a transaction pays before its code runs, and the least that it pays in all. */
export function calldataGas(fork: Fork, data: Hex): { intrinsic: bigint; floor: bigint } {
  const { base, floorPerZero, floorPerOther } = PRICES[fork]
  const bytes = hexToBytes(data)
  const zeros = BigInt(bytes.filter((byte) => byte === 0).length)
  const others = BigInt(bytes.length) - zeros
  return { intrinsic: base + 4n * zeros + 16n * others, floor: base + floorPerZero * zeros + floorPerOther * others }
}

/** What a transaction pays in all, before refunds, when its code uses `executionGas`. */
export function transactionGas(fork: Fork, data: Hex, executionGas: bigint): bigint {
  const { intrinsic, floor } = calldataGas(fork, data)
  return intrinsic + executionGas > floor ? intrinsic + executionGas : floor
}

/** The most gas that one transaction may be given, from Osaka on (EIP-7825). */
export const GAS_CAP = 2n ** 24n
