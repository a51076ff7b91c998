import { numberToHex } from 'viem'
import type { Context } from '../../context.js'
import { unlessNetworkFails } from '../../errors.js'
import { getReceipt } from '../../network/eth.js'
import { type ExecutionHint, nonceAt, traceOutcomes } from '../../network/outcomes.js'
import type { LiveSafe } from '../../network/safe-state.js'
import type { Chain } from '../../store/chains.js'
import { isAtOrPast } from '../../store/checkpoints.js'
import { pendingSendKey, pendingSends, txHashesOf } from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { type ChainOutcome, recordOutcome, type StoredTransaction } from '../../store/transactions.js'

const RECHECK_SECONDS = 7 * 86_400

/** Stores what the chain says of a transaction. */
export async function saveOutcome(
  { storage }: Context,
  transaction: StoredTransaction,
  outcome: ChainOutcome | undefined,
): Promise<void> {
  if (outcome?.state === 'executed') await (await import('./payments.js')).rememberPayees(storage, transaction)
  await recordOutcome(storage, transaction, outcome)
}

/** Whether a node that has surely come as far as an outcome's block says that the nonce is free. */
async function isUndone({ rpc, safe }: LiveSafe, { tx }: StoredTransaction, outcome: ChainOutcome): Promise<boolean> {
  const head = safe.block
  const timestamp = BigInt(Math.floor(Date.parse(outcome.at) / 1000) || 0)
  const hasReached = outcome.block
    ? isAtOrPast(head, { number: BigInt(outcome.block), timestamp })
    : head.timestamp > timestamp && !(outcome.txHash && (await getReceipt(rpc, outcome.txHash)))
  // Asked again by number: the head and the nonce may have come from different nodes.
  return hasReached && (await nonceAt(rpc, safe, numberToHex(head.number))) <= tx.nonce
}

/** Whether a recent outcome's receipt is gone, as after a reorganisation in which something else took the nonce. */
async function hasLostReceipt({ rpc, safe }: LiveSafe, { txHash, at }: ChainOutcome): Promise<boolean> {
  const age = Number(safe.block.timestamp) - Date.parse(at) / 1000
  if (!txHash || !(age < RECHECK_SECONDS)) return false
  return (await getReceipt(rpc.withoutRetries(), txHash).then((receipt) => !receipt?.ok, unlessNetworkFails)) === true
}

/** Where to look when the node will not search: among our own attempts, and where the service says. */
async function hintsFor(
  context: Context,
  chain: Chain,
  transactions: readonly StoredTransaction[],
): Promise<ExecutionHint[]> {
  const hints: ExecutionHint[] = []
  for (const { chainId, safeTxHash, tx } of transactions) {
    const sent = await pendingSends.read(context.storage, pendingSendKey(chainId, 'execute', safeTxHash))
    for (const txHash of txHashesOf(sent)) hints.push({ safeTxHash, nonce: tx.nonce, txHash })
  }
  if (!chain.serviceUrl) return hints
  const { fetchExecutionHints } = await import('../../network/service-hints.js')
  return [...hints, ...(await fetchExecutionHints(context, chain, transactions))]
}

/** Brings outcomes up to date with the chain, in the store too. A reorganisation reopens a transaction; lag never does. */
export async function withOutcomes(
  context: Context,
  chain: Chain,
  live: LiveSafe,
  transactions: readonly StoredTransaction[],
): Promise<StoredTransaction[]> {
  const { rpc, safe } = live
  const used = transactions.filter(({ tx }) => tx.nonce < safe.nonce)
  const isOpenQuestion = await Promise.all(used.map(({ outcome }) => !outcome || hasLostReceipt(live, outcome)))
  const unexplained = used.filter((_, index) => isOpenQuestion[index])
  const traced = await traceOutcomes(rpc, safe, unexplained, (untraced) => hintsFor(context, chain, untraced))

  async function currentOutcome(transaction: StoredTransaction): Promise<ChainOutcome | undefined> {
    const { outcome, tx, safeTxHash } = transaction
    if (tx.nonce < safe.nonce) return traced.get(safeTxHash) ?? outcome
    if (!outcome || isSandbox(chain)) return undefined
    return (await isUndone(live, transaction, outcome).catch(unlessNetworkFails)) ? undefined : outcome
  }

  return Promise.all(
    transactions.map(async (transaction) => {
      const outcome = await currentOutcome(transaction)
      if (outcome !== transaction.outcome) await saveOutcome(context, transaction, outcome)
      return { ...transaction, outcome }
    }),
  )
}
