import type { Run } from '../../command-line/declare.js'
import { succeeded } from '../../command-line/results/succeeded.js'
import { badInput } from '../../errors.js'
import { connectTo } from '../../network/connect.js'
import { creationsIn } from '../../protocols/actions.js'
import { callsIn } from '../../review/decode/explain.js'
import { explorerLink } from '../../store/chains.js'
import type { Field } from '../../view/layout.js'
import { executeTransaction } from '../../workflows/execute/execute.js'
import { assertExecuted } from '../../workflows/execute/execution-result.js'
import { resolveForReview } from '../../workflows/resolve/transactions.js'
import type { execute } from './index.js'

export const run: Run<typeof execute> = async (context, input) => {
  if (input.all && (input.account ?? input.safeVersion) !== undefined)
    throw badInput('--account and --safe-version are for a file.', 'With --all, the argument names the Safe.')
  if (input.all) return (await import('./execute-all.js')).runAll(context, input)
  const transaction = await resolveForReview(context, input, { needsRpc: true })
  const { safeTxHash, chainId } = transaction
  const { chain, rpc } = await connectTo(context, transaction)
  const result = await executeTransaction(context, { chain, rpc }, transaction, input)
  const { txHash } = assertExecuted(result)
  const { receipt } = result
  if (receipt && !receipt.ok)
    context.ui.warn(`Someone else executed it first. ${receipt.txHash}, sent from here, cost gas and did nothing.`)

  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const gasUsed = receipt?.ok ? receipt.gasUsed : undefined
  const deployed = creationsIn(callsIn(chain, transaction.safe, [transaction.tx])).map(({ address }) => address)
  const data = { safeTxHash, txHash, explorerUrl, chainId, chainName: chain.name, gasUsed, deployed }
  return succeeded('Transaction executed successfully', data, [
    ['Tx hash', txHash],
    ['Explorer', explorerUrl],
    ...deployed.map((address): Field => ['Deployed', address]),
  ])
}
