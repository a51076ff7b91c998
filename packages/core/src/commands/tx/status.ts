import type { Run } from '../../command-line/declare.js'
import { sentHash, signatureFields, whatNext } from '../../command-line/results/signatures.js'
import { numberIfExact } from '../../formats/values.js'
import { hashLines, safeLines, signatureLines } from '../../review/view/status.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { explorerLink, prefixed } from '../../store/chains.js'
import { formatCoin } from '../../view/amounts.js'
import { bold } from '../../view/text.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { hasUnansweredRequest, openSafe, readStatus, STATE_WORDS } from '../../workflows/status/status.js'
import type { status as declared } from './index.js'

export const run: Run<typeof declared> = async (context, input) => {
  const given = await resolveTransaction(context, input.tx, input)
  const status = await readStatus(context, await openSafe(context, given), given)
  const { chain, live, signatureCount, transaction } = status
  const { safeTxHash, safe, tx, outcome, createdAt } = transaction
  const txHash = await sentHash(context, status)
  if (await hasUnansweredRequest(context, status))
    context.ui.warn('A wallet was asked to send this and gave no hash. The RPC has not seen it. Look in the wallet.')
  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const labels = await readLabels(context.storage, chain)
  return {
    message: 'Transaction status retrieved',
    data: {
      safeTxHash,
      safeAddress: safe,
      safeEip3770: prefixed(chain, safe),
      chainId: chain.chainId,
      chainName: chain.name,
      ...{ to: tx.to, value: tx.value, data: tx.data, operation: tx.operation, nonce: numberIfExact(tx.nonce) },
      status: status.state,
      ...signatureFields(status),
      ...{ txHash, explorerUrl, createdAt, executedAt: outcome?.state === 'replaced' ? undefined : outcome?.at },
      replacedBy: outcome?.state === 'replaced' ? outcome.txHash : undefined,
    },
    view: [
      ...safeLines(
        { chain, safeState: live?.safe },
        transaction,
        labels,
        ['Nonce', `${tx.nonce}`],
        ['To', labelled(labels, tx.to)],
        ['Value', formatCoin(tx.value, chain)],
        ['Status', bold(status.ready && status.state !== 'submitted' ? 'ready to execute' : STATE_WORDS[status.state])],
        ['Tx hash', txHash ?? outcome?.txHash],
        ['Explorer', explorerUrl],
      ),
      '',
      ...signatureLines({ safeState: live?.safe, signatureCount }, transaction, labels),
      '',
      ...hashLines(transaction),
      ...whatNext(status, false),
    ],
  }
}
