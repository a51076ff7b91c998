import type { CommandResult, Input } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import type { Context } from '../../context.js'
import { writeExport } from '../../formats/export.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import { toJson } from '../../view/harmless.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import type { exportTransaction } from './index.js'

export async function run(context: Context, input: Input<typeof exportTransaction>): Promise<CommandResult> {
  const transaction = await resolveTransaction(context, input.tx)
  const chain = chainOrStandIn(await listChains(context.storage), transaction.chainId)
  const file =
    input.format === 'builder'
      ? (await import('./builder-export.js')).asBuilderFile(chain, transaction)
      : writeExport(transaction, chain.shortName)
  return deliverText(context, toJson(file), input.output, 'Transaction exported successfully')
}
