import type { Context } from '../../context.js'
import { writeFields } from '../../formats/transaction-fields.js'
import { isOpen } from '../../review/standing.js'
import { prefixed } from '../../store/chains.js'
import { listEntries, readTransactions } from '../../store/transactions.js'
import { nextStep, table } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { resolveAccount } from '../shared/accounts.js'
import { shortHash } from '../shared/propose.js'
import type { list } from './index.js'
import { progressWords } from './progress.js'
import { survey } from './survey.js'

export async function run(context: Context, input: Input<typeof list>): Promise<Outcome> {
  const account = input.account === undefined ? undefined : await resolveAccount(context, input.account)
  const filters = { safeAddress: account?.address, chainId: account?.chain.chainId }
  const entries = await listEntries(context.storage, { chainId: filters.chainId, safe: filters.safeAddress })
  const { standings, problems } = await survey(context, await readTransactions(context.storage, entries))
  for (const problem of problems) context.ui.warn(`${problem} Its transactions are shown unchecked.`)
  const transactions = standings.map(({ transaction, status, ready }) => {
    const { safeTxHash, safe, chainId, tx, signatures, createdAt } = transaction
    return {
      safeTxHash,
      safeAddress: safe,
      chainId,
      status,
      metadata: writeFields(tx),
      signatures,
      createdAt,
      readyToExecute: ready,
    }
  })
  const rows = standings.map((standing) => {
    const { transaction, chain, status } = standing
    return [
      shortHash(transaction.safeTxHash),
      prefixed(chain, transaction.safe),
      `${transaction.tx.nonce}`,
      isOpen(status) ? progressWords(standing) : status,
    ]
  })
  return {
    message: transactions.length > 0 ? 'Transactions retrieved' : 'No transactions found',
    data: { total: transactions.length, filters, transactions, problems },
    view:
      rows.length > 0
        ? table(['Hash', 'Safe', 'Nonce', 'Status'], rows)
        : ['No transactions found.', nextStep('tx create')],
  }
}
