import type { Run } from '../../command-line/declare.js'
import { explorerLink } from '../../store/chains.js'
import { done, fields } from '../../view/layout.js'
import { executeTransaction } from '../../workflows/execute/execute.js'
import { assertExecuted } from '../../workflows/execute/execution-result.js'
import { connectTo } from '../../workflows/resolve/chains.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import type { execute } from './index.js'

export const run: Run<typeof execute> = async (context, input) => {
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  const { safeTxHash, chainId } = transaction
  const { chain, rpc } = await connectTo(context, transaction)
  const result = await executeTransaction(context, { chain, rpc }, transaction, input)
  const { txHash } = assertExecuted(result)
  const { receipt } = result
  if (receipt && !receipt.ok)
    context.ui.warn(`Someone else executed it first. ${receipt.txHash}, sent from here, cost gas and did nothing.`)

  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const gasUsed = receipt?.ok ? receipt.gasUsed : undefined
  const message = 'Transaction executed successfully'
  return {
    message,
    data: { safeTxHash, txHash, explorerUrl, chainId, chainName: chain.name, gasUsed },
    view: [
      done(message),
      ...fields([
        ['Tx hash', txHash],
        ['Explorer', explorerUrl],
      ]),
    ],
  }
}
