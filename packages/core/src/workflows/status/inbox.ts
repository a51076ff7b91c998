import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { assessAll, locateSafe, type Standing } from './status.js'

export interface Survey {
  /** By Safe, then by nonce. */
  standings: Standing[]
  /** Why some Safes could not be read. Their transactions are shown as stored, and as unchecked. */
  problems: string[]
}

/** Where many transactions stand. Only Safes with something open are read, all at once. */
export async function survey(context: Context, transactions: readonly StoredTransaction[]): Promise<Survey> {
  const chains = await listChains(context.storage)
  const bySafe = new Map<string, StoredTransaction[]>()
  for (const transaction of transactions) {
    const key = `${transaction.chainId}:${transaction.safe}`
    bySafe.set(key, bySafe.get(key) ?? [])
    bySafe.get(key)?.push(transaction)
  }
  const problems = new Set<string>()

  async function surveySafe(group: StoredTransaction[]): Promise<Standing[]> {
    const chain = chainOrStandIn(chains, group[0]?.chainId ?? '')
    const open = group.filter(({ outcome }) => !outcome)
    // What is over needs no signature checked, and a long history would take seconds.
    const tally = { counted: [], unchecked: [], leftOut: [], approvers: [] }
    const over = group.flatMap((transaction) =>
      transaction.outcome ? [{ chain, transaction, tally, status: transaction.outcome.state, ready: false }] : [],
    )
    if (!open[0]) return over
    try {
      return [...over, ...(await assessAll(context, await locateSafe(context, open[0]), open))]
    } catch (error) {
      if (!hasCode(error, 'network') && !hasCode(error, 'config') && !hasCode(error, 'safe-not-found')) throw error
      problems.add(error.message)
      return [...over, ...(await assessAll(context, { chain }, open))]
    }
  }

  const groups = [...bySafe].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group)
  const surveyed = await context.ui.progress('Reading the chains', () => Promise.all(groups.map(surveySafe)))
  const inOrder = ({ transaction: a }: Standing, { transaction: b }: Standing): number =>
    Number(a.tx.nonce - b.tx.nonce) || (a.createdAt < b.createdAt ? -1 : 1)
  return { standings: surveyed.flatMap((group) => group.sort(inOrder)), problems: [...problems] }
}
