import type { Address, Hex } from 'viem'

export interface Block {
  number: bigint
  timestamp: bigint
  gasLimit: bigint
  /** Absent on chains without EIP-1559. */
  baseFee?: bigint
  /** On Arbitrum chains, what contracts see as `block.number`. */
  l1BlockNumber?: bigint
  /** Headers have it from the Amsterdam fork on (EIP-7843). */
  slotNumber?: bigint
}

export interface CallRequest {
  from?: Address
  /** `tx.origin`, if it is not `from`. */
  origin?: Address
  to: Address
  data: Hex
  value?: bigint
  gas?: bigint
}
