import type { Input, Outcome } from '../../command-line/declare.js'
import { sentHash, whatNext } from '../../command-line/results/signing-progress.js'
import type { Context } from '../../context.js'
import { numberIfExact } from '../../formats/values.js'
import { hashLines, safeLines, signatureLines } from '../../review/view/status.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { explorerLink, prefixed } from '../../store/chains.js'
import { formatCoin } from '../../view/amounts.js'
import { bold } from '../../view/text.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { assess, locateSafe, STATUS_WORDS } from '../../workflows/status/status.js'
import type { status } from './index.js'

export async function run(context: Context, input: Input<typeof status>): Promise<Outcome> {
  const given = await resolveTransaction(context, input.tx)
  const standing = await assess(context, await locateSafe(context, given), given)
  const { chain, live, tally, transaction } = standing
  const { safeTxHash, safe, tx, outcome, snapshot, createdAt } = transaction
  const txHash = await sentHash(context, standing)
  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const labels = await readLabels(context.storage, chain)
  const signers = (list: readonly { signer: string }[]): string[] => list.map(({ signer }) => signer)
  return {
    message: 'Transaction status retrieved',
    data: {
      ...{
        safeTxHash,
        safeAddress: safe,
        safeEip3770: prefixed(chain, safe),
        chainId: chain.chainId,
        chainName: chain.name,
      },
      ...{ to: tx.to, value: tx.value, data: tx.data, operation: tx.operation, nonce: numberIfExact(tx.nonce) },
      status: standing.status,
      readyToExecute: standing.ready,
      checkedOnChain: live !== undefined,
      signatures: {
        collected: tally.counted.length,
        required: (live?.safe ?? snapshot)?.threshold ?? null,
        signers: signers(tally.counted),
        unchecked: signers(tally.unchecked),
        leftOut: tally.leftOut.map(({ signer, reason }) => ({ signer, reason })),
      },
      owners: (live?.safe ?? snapshot)?.owners ?? [],
      ...{ txHash, explorerUrl, createdAt, executedAt: outcome?.state === 'replaced' ? undefined : outcome?.at },
      replacedBy: outcome?.state === 'replaced' ? outcome.txHash : undefined,
    },
    view: [
      ...safeLines(
        standing,
        transaction,
        labels,
        ['Nonce', `${tx.nonce}`],
        ['To', labelled(labels, tx.to)],
        ['Value', formatCoin(tx.value, chain)],
        [
          'Status',
          bold(standing.ready && standing.status !== 'submitted' ? 'ready to execute' : STATUS_WORDS[standing.status]),
        ],
        ['Tx hash', txHash ?? outcome?.txHash],
        ['Explorer', explorerUrl],
      ),
      '',
      ...signatureLines(standing, transaction, tally, labels),
      '',
      ...hashLines(transaction),
      ...whatNext(standing, false),
    ],
  }
}
