import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { networkError, revertedError } from '../../errors.js'
import { newestBlockFrom, type Receipt } from '../../network/eth.js'
import { outcomeIn } from '../../network/outcomes.js'
import type { Rpc } from '../../network/rpc.js'
import { requireSafe } from '../../network/safe-state.js'
import type { SendEnding } from '../../network/send-ending.js'
import { executionIn } from '../../safe/events.js'
import type { Chain } from '../../store/chains.js'
import type { ChainOutcome, StoredTransaction } from '../../store/transactions.js'
import { saveOutcome, withOutcomes } from '../status/outcomes.js'

export interface ExecutionResult {
  /** What became of the Safe transaction, whoever sent it. Absent while its nonce is free. */
  outcome?: ChainOutcome
  /** Of what was sent from here. */
  receipt?: Receipt
  /** What that executed, if not this Safe transaction. */
  otherHash?: Hex
}

/** A mined transaction proves nothing by itself, and nor does a reverted one: only the Safe's own record does. */
export async function concludeExecution(
  context: Context,
  { chain, rpc }: { chain: Chain; rpc: Rpc },
  transaction: StoredTransaction,
  { receipt, block }: SendEnding,
): Promise<ExecutionResult | undefined> {
  const events = (receipt?.logs ?? []).flatMap((log) => executionIn(log, transaction.safe) ?? [])
  async function recorded(succeeded: boolean): Promise<ExecutionResult> {
    const outcome = outcomeIn(block, succeeded ? 'executed' : 'failed', receipt?.txHash)
    await saveOutcome(context, transaction, outcome)
    return { outcome, receipt }
  }
  const own = events.find(({ safeTxHash }) => safeTxHash === transaction.safeTxHash)
  if (own) return recorded(own.succeeded)

  const otherHash = events.at(-1)?.safeTxHash
  const safe = await requireSafe(rpc, chain, transaction.safe, await newestBlockFrom(rpc, block.number))
  if (safe.nonce <= transaction.tx.nonce) return receipt?.ok ? { receipt, otherHash } : undefined
  // Safe 1.0.0 has an event only for failure.
  if (receipt?.ok && !otherHash && !transaction.signsChainId) return recorded(true)
  const [traced] = await withOutcomes(context, chain, { rpc, safe }, [transaction])
  if (traced?.outcome) return { outcome: traced.outcome, receipt, otherHash }
  const other = otherHash ? ` What was sent executed another Safe transaction, ${otherHash}.` : ''
  const message = `The Safe has used nonce ${transaction.tx.nonce}, perhaps for this transaction, and the RPC will not say.${other}`
  throw networkError(message, 'Use another RPC.')
}

/** Returns the outcome if the transaction was executed, and otherwise throws what happened. */
export function assertExecuted({ outcome, receipt, otherHash }: ExecutionResult): ChainOutcome {
  if (otherHash) {
    const also = outcome?.state === 'executed' ? ` This one was executed as well, in ${outcome.txHash}.` : ''
    throw revertedError(
      `${receipt?.txHash} executed another Safe transaction with the same calls, ${otherHash}.${also}`,
      'Those calls may have been made twice. Check `safe account history` before doing anything else.',
    )
  }
  if (outcome?.state === 'executed') return outcome
  if (outcome?.state === 'failed') {
    throw revertedError(
      `${outcome.txHash} was mined, but the call that the Safe made failed.`,
      'The nonce is used. Make a new transaction.',
    )
  }
  if (outcome) {
    throw revertedError(
      `Another transaction used the nonce first, in ${outcome.txHash}, so this one was not executed.`,
      'Make a new one if it is still wanted.',
    )
  }
  throw revertedError(
    `${receipt?.txHash} was mined, but the Safe did not report executing this transaction.`,
    'Check `safe tx status` and `safe account info`.',
  )
}
