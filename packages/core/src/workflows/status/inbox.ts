import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { openSafe, readStatuses, type TransactionStatus } from './status.js'

export interface Inbox {
  /** By Safe, then by nonce. */
  statuses: TransactionStatus[]
  /** Why some Safes could not be read. Their transactions are shown as stored, and as unchecked. */
  problems: string[]
}

/** Where many transactions stand. Only Safes with something open are read, all at once. */
export async function readInbox(context: Context, transactions: readonly StoredTransaction[]): Promise<Inbox> {
  const chains = await listChains(context.storage)
  const bySafe = new Map<string, StoredTransaction[]>()
  for (const transaction of transactions) {
    const key = `${transaction.chainId}:${transaction.safe}`
    bySafe.set(key, bySafe.get(key) ?? [])
    bySafe.get(key)?.push(transaction)
  }
  const problems = new Set<string>()

  async function surveySafe(group: StoredTransaction[]): Promise<TransactionStatus[]> {
    const chain = chainOrStandIn(chains, group[0]?.chainId ?? '')
    const open = group.filter(({ outcome }) => !outcome)
    // What is over needs no signature checked, and a long history would take seconds.
    const signatureCount = { counted: [], unchecked: [], claimed: [], leftOut: [], approvers: [] }
    const over = group.flatMap((transaction) =>
      transaction.outcome
        ? [{ chain, transaction, signatureCount, state: transaction.outcome.state, ready: false }]
        : [],
    )
    if (!open[0]) return over
    try {
      return [...over, ...(await readStatuses(context, await openSafe(context, open[0]), open))]
    } catch (error) {
      if (!hasCode(error, 'network') && !hasCode(error, 'config') && !hasCode(error, 'safe-not-found')) throw error
      problems.add(error.message)
      return [...over, ...(await readStatuses(context, { chain }, open))]
    }
  }

  const groups = [...bySafe].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group)
  const surveyed = await context.ui.progress('Reading the chains', () => Promise.all(groups.map(surveySafe)))
  const inOrder = ({ transaction: a }: TransactionStatus, { transaction: b }: TransactionStatus): number =>
    Number(a.tx.nonce - b.tx.nonce) || (a.createdAt < b.createdAt ? -1 : 1)
  return { statuses: surveyed.flatMap((group) => group.sort(inOrder)), problems: [...problems] }
}
