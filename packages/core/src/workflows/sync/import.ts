import type { Context } from '../../context.js'
import type { WalletLink } from '../../formats/wallet-link.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { toJson } from '../../view/harmless.js'
import { resolveChain } from '../resolve/chains.js'
import { checkImports, type ImportedTransaction, type ImportSource } from '../resolve/imports.js'
import { assertNotVoid, isOpen, openSafe, readStatus, saveChecked, type TransactionStatus } from '../status/status.js'

async function check(context: Context, { label, transaction }: ImportedTransaction): Promise<TransactionStatus> {
  const status = await readStatus(context, await openSafe(context, transaction), transaction)
  assertNotVoid(status)
  // A contract owner may rightly stop accepting a signature once the transaction is over.
  if (isOpen(status.state)) assertNoneFalse(status.signatureCount.leftOut, label)
  for (const { signer, reason } of status.signatureCount.leftOut)
    context.ui.warn(`The signature of ${signer} is left out: ${reason}.`)
  return status
}

/** Everything is checked before anything is stored. */
export async function storeImports(
  context: Context,
  incoming: readonly ImportSource[],
  links: readonly WalletLink[],
): Promise<TransactionStatus[]> {
  const imported = await checkImports(context, incoming)
  for (const link of links) {
    const { transactionFromWalletLink } = await import('./fetch.js')
    imported.push({ label: 'The link', transaction: await transactionFromWalletLink(context, link) })
  }
  // Files may disagree on what is not signed, and the order in which they were named must not decide.
  const keyOf = ({ transaction: each }: ImportedTransaction): string =>
    toJson([each.safeTxHash, each.createdAt, each.createdBy, each.snapshot, each.methods])
  imported.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
  for (const { transaction } of imported) await resolveChain(context, transaction.chainId)
  const checked = await Promise.all(imported.map((arrival) => check(context, arrival)))

  const merged = new Map<string, TransactionStatus>()
  for (const status of checked) {
    const transaction = await saveChecked(context, status)
    merged.set(`${transaction.chainId}:${transaction.safeTxHash}`, { ...status, transaction })
  }
  return Promise.all([...merged.values()].map((status) => readStatus(context, status, status.transaction)))
}
