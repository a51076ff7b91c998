import type { Address, Hex } from 'viem'
import type { Block, CallRequest } from '../../evm/types.js'
import type { NodeRun } from '../../network/node-simulation.js'
import type { LiveSafe, SafeSettings } from '../../network/safe-state.js'
import { encodeExecution } from '../../safe/abi.js'
import { executionIn } from '../../safe/events.js'
import type { Proposal } from '../../safe/proposal.js'
import { approvalBy, packSignatures } from '../../safe/signatures.js'
import { mappingSlot, SLOTS, word } from '../../safe/slots.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Simulated } from './simulation.js'

const MOST_GAS = 60_000_000n

/** What a run is given. */
export const gasFor = ({ gasLimit }: Block): bigint => (gasLimit < MOST_GAS ? gasLimit : MOST_GAS)

export type Executable = Pick<Proposal, 'safe' | 'safeTxHash' | 'tx'>

export interface SimulationRequest {
  live: LiveSafe
  proposal: Proposal
  /** The transaction's calls, at any depth. */
  calls: readonly ExplainedCall[]
  /** The transactions to run before it, in order. */
  earlier: readonly Proposal[]
  /** Who executes; by default an owner. */
  sender?: Address
  signal: AbortSignal
}

export interface Execution {
  request: CallRequest & { gas: bigint; gasPrice: bigint }
  /** Slots of the Safe that are set for the run. */
  stateDiff: Record<Hex, Hex>
}

/** The real `execTransaction`, with the nonce moved on and enough owners taken to have approved. The threshold stays. */
export function executionFor(
  { safe, safeTxHash, tx }: Executable,
  { owners, threshold }: SafeSettings,
  block: Block,
  sender?: Address,
): Execution {
  const signers = owners.slice(0, threshold)
  const approvals = signers.map(
    (owner) => [mappingSlot(safeTxHash, mappingSlot(owner, SLOTS.approvedHashes)), word(1)] as const,
  )
  const data = encodeExecution(tx, packSignatures(signers.map(approvalBy)))
  const gas = gasFor(block)
  return {
    request: { from: sender ?? signers[0], to: safe, data, gas, gasPrice: (block.baseFee ?? 0n) + 10n ** 9n },
    stateDiff: { [SLOTS.nonce]: word(tx.nonce), ...Object.fromEntries(approvals) },
  }
}

/** Whether `execTransaction` would add nothing to the call but the check of signatures, which is most of its cost. */
export const isBareCall = ({ tx }: Executable, { guard }: SafeSettings): boolean =>
  !guard && tx.operation === 0 && tx.gasPrice === 0n

export function statusOf({ safe, safeTxHash }: Executable, { returned, logs = [] }: NodeRun): Simulated['status'] {
  const events = logs.map((log) => executionIn(log, safe))
  const failed = events.some((event) => event?.safeTxHash === safeTxHash && !event.succeeded)
  return returned === word(1) && !failed ? 'success' : 'reverted'
}
