import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { typedDataFile } from '../../command-line/results/typed-data.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { writeExport } from '../../formats/export.js'
import { transactionRequest } from '../../safe/transaction.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { toJson } from '../../view/harmless.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import type { exportTransaction } from './index.js'

/** The approval that `tx sign --as` would sign. */
async function approvalOf(context: Context, transaction: StoredTransaction, as: string): Promise<StoredTransaction> {
  const { openSafe } = await import('../../workflows/status/status.js')
  const { approvalByOwnerSafe } = await import('../../workflows/sign/nested.js')
  return (await approvalByOwnerSafe(context, await openSafe(context, transaction), transaction, as)).approval
}

async function fileOf(context: Context, transaction: StoredTransaction, format: string | undefined): Promise<unknown> {
  if (format === 'eip712')
    return typedDataFile(context, transaction, transactionRequest(transaction, transaction.tx), 'tx')
  const chain = chainOrStandIn(await listChains(context.storage), transaction.chainId)
  if (format === 'builder') return (await import('./builder-export.js')).asBuilderFile(chain, transaction)
  return writeExport(transaction, chain.shortName)
}

export const run: Run<typeof exportTransaction> = async (context, { tx, format, as, output, ...flags }) => {
  if (as !== undefined && format !== 'eip712' && format !== 'ur')
    throw badInput('--as applies only to --format eip712 and ur.', 'Add one of those.')
  const named = await resolveTransaction(context, tx, flags)
  const transaction = as === undefined ? named : await approvalOf(context, named, as)
  if (format === 'ur') {
    const { deliverQrRequest } = await import('../../command-line/results/qr-request.js')
    return deliverQrRequest(context, transaction, transactionRequest(transaction, transaction.tx), 'tx', output)
  }
  return deliverText(
    context,
    toJson(await fileOf(context, transaction, format)),
    output,
    'Transaction exported successfully',
  )
}
