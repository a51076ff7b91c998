import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { writeExport } from '../../formats/export.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import { toJson } from '../../view/harmless.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import type { exportTransaction } from './index.js'

export const run: Run<typeof exportTransaction> = async (context, input) => {
  const transaction = await resolveTransaction(context, input.tx)
  const chain = chainOrStandIn(await listChains(context.storage), transaction.chainId)
  const file =
    input.format === 'builder'
      ? await (await import('./builder-export.js')).asBuilderFile(chain, transaction)
      : writeExport(transaction, chain.shortName)
  return deliverText(context, toJson(file), input.output, 'Transaction exported successfully')
}
