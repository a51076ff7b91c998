import type { Address, Hex } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import type { Action, Approval, Total, Transfer } from '../../protocols/actions.js'
import type { GasNeed } from './gas-need.js'

export interface Skipped {
  status: 'skipped'
  reason: string
  gasNeed?: GasNeed
}

/** One call that the Safe made, with every move of an asset inside it, whoever's. */
export interface MadeCall {
  /** Absent when the node simulated: then this stands for the whole transaction. */
  call?: { to: Address; data: Hex }
  returnedFalse: boolean
  transfers: Transfer[]
}

/** What a contract reported that is no transfer: an approval, or a change of control or of code. */
export interface ReportedAction {
  contract: Address
  action: Action
}

/** A balance that changed by another amount than its token reported. */
export interface BalanceMismatch {
  token: Address
  holder: Address
  reported: bigint
  actual: bigint
}

/** Whether a new contract's code or storage depends on its constructor's caller, or on who sends the transaction. */
export interface ConstructorProbe {
  address: Address
  creator: Address
  keepsCreator: boolean
  keepsSender: boolean
}

/** What further calls on the embedded EVM show, made on the state before or after the transaction. */
export interface Probes {
  mismatches: BalanceMismatch[]
  /** Before the transaction, for each approval that a token reported. */
  allowances: { token: Address; spender: Address; amount: bigint }[]
  /** Before the transaction, of each asset that its calls pay. */
  holdings: Total[]
  /** Recipients whose EIP-7702 code passes on what they get. */
  forwarders: { recipient: Address; to: Address }[]
  constructors?: ConstructorProbe[]
  /** Present if it installs a guard. */
  guardRemoval?: 'succeeds' | 'fails' | 'unknown'
}

export interface Simulated {
  status: 'success' | 'reverted'
  engine: 'local' | 'node'
  block: bigint
  gasUsed?: bigint
  gasNeed?: GasNeed
  /** What the Safe's own call used. Only the local EVM sees it. */
  innerGas?: bigint
  revertData: Hex
  /** Why the run may differ from the chain's. */
  doubt?: string
  /** Why the EVM stopped, when that was not a revert. */
  halt?: string
  /** The earlier transactions that were run first, and succeeded. */
  applied: Hex[]
  /** Absent when the node tells only whether it succeeds. */
  effects?: { transfers: Transfer[]; approvals: Approval[]; balanceChanges: Total[] }
  madeCalls: MadeCall[]
  reported: ReportedAction[]
  /** Only the local EVM sees these. `before` is as the earlier transactions leave it. */
  storage?: { writes: Map<Hex, Hex>; before: SafeSettings; after: SafeSettings; overridden: Hex[] }
  probes?: Probes
}

export type Simulation = Skipped | Simulated

export const skipped = (reason: string): Skipped => ({ status: 'skipped', reason })
