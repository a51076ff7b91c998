import type { Run } from '../../command-line/declare.js'
import { progressFields, progressWords, signedFields, whatNext } from '../../command-line/results/signatures.js'
import { connectTo } from '../../network/connect.js'
import { explorerLink } from '../../store/chains.js'
import { done } from '../../view/layout.js'
import { approveTransaction } from '../../workflows/execute/approve.js'
import { resolveForReview } from '../../workflows/resolve/transactions.js'
import { reviewForOwner } from '../../workflows/sign/nested.js'
import type { approve } from './index.js'

export const run: Run<typeof approve> = async (context, input) => {
  const transaction = await resolveForReview(context, input, { needsRpc: true })
  const { chain, rpc } = await connectTo(context, transaction)
  const toApprove = await reviewForOwner(context, transaction, input)
  const { wallet, sent, after } = await approveTransaction(context, rpc, toApprove, input)
  return {
    message: 'Transaction approved successfully',
    data: {
      ...progressFields(after),
      ...signedFields(toApprove),
      signer: wallet.address,
      txHash: sent?.txHash,
      explorerUrl: explorerLink(chain, 'tx', sent?.txHash),
    },
    view: [
      done(`${sent ? 'Approved' : 'Already approved'} as ${wallet.name}: ${progressWords(after)}`),
      ...whatNext(after, true),
    ],
  }
}
