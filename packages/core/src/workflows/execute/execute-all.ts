import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { hasCode, SafeError } from '../../errors.js'
import { connect, witnessedChain } from '../../network/connect.js'
import type { LiveSafe } from '../../network/safe-state.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { plural } from '../../view/layout.js'
import type { Account } from '../resolve/accounts.js'
import { openSafe, readStatuses, type TransactionStatus } from '../status/status.js'
import { transactionsAtNonce } from '../sync/fetch.js'
import { type ExecuteOptions, executeTransaction } from './execute.js'
import { assertExecuted } from './execution-result.js'
import { keepingKeysUnlocked } from './send.js'

export interface Executed {
  safeTxHash: Hex
  txHash?: Hex
  nonce: bigint
}

type Turn = { transaction: StoredTransaction } | { stopped: string } | 'used'

/** What to do at one nonce. The choice between rivals is a person's, however many signatures each has. */
function turnAmong(statuses: readonly TransactionStatus[], nonce: bigint, { safe }: LiveSafe): Turn {
  if (statuses.some(({ transaction }) => transaction.outcome)) return 'used'
  const candidates = statuses.filter(({ state }) => state !== 'void')
  const [first, rival] = candidates
  if (!first) return { stopped: `No transaction waits at nonce ${nonce}.` }
  if (!candidates.some(({ ready, state }) => ready || state === 'submitted')) {
    const most = Math.max(...candidates.map(({ signatureCount }) => signatureCount.counted.length))
    return { stopped: `Nonce ${nonce} has ${plural(most, 'signature')}, and needs ${safe.threshold}.` }
  }
  if (!rival) return { transaction: first.transaction }
  throw new SafeError(
    'failure',
    `${candidates.length} transactions compete for nonce ${nonce}.`,
    'Execute one of them by its hash, and then run this again.',
    candidates.map(({ transaction }) => transaction.safeTxHash),
  )
}

/**
 * Executes a Safe's transactions in order, for as long as the next has enough signatures without the sender's. It tells
 * of each as it is done, since a later one may throw, and returns why it stopped.
 */
export async function executeAll(
  given: Context,
  account: Account,
  input: ExecuteOptions,
  onExecuted: (executed: Executed) => void,
): Promise<string> {
  const context = keepingKeysUnlocked(given)
  const { chain, address } = account
  const rpc = await connect(context, chain)
  let hasExecuted = false
  // Counted here, since an RPC that lags would offer a nonce again.
  for (let nonce = 0n; ; nonce++) {
    witnessedChain(context, chain)?.rpc.unpin()
    const live = (await openSafe(context, { chainId: chain.chainId, safe: address })).live as LiveSafe
    if (live.safe.nonce > nonce) nonce = live.safe.nonce
    let candidates: StoredTransaction[]
    try {
      candidates = await transactionsAtNonce(context, account, nonce)
    } catch (error) {
      if (!hasExecuted || !hasCode(error, 'network')) throw error
      return `Nothing is stored for nonce ${nonce}. ${error.message}`
    }
    const turn = turnAmong(await readStatuses(context, { chain, live }, candidates), nonce, live)
    if (turn === 'used') continue
    if ('stopped' in turn) return turn.stopped
    const result = await executeTransaction(context, { chain, rpc }, turn.transaction, { ...input, onlyIfReady: true })
    onExecuted({ safeTxHash: turn.transaction.safeTxHash, txHash: assertExecuted(result).txHash, nonce })
    hasExecuted = true
  }
}
