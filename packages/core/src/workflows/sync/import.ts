import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import type { WalletLink } from '../../formats/wallet-link.js'
import { assertNoneFalse } from '../../network/signature-count.js'
import { toJson } from '../../view/harmless.js'
import { resolveChain } from '../resolve/chains.js'
import type { SafeFlags } from '../resolve/foreign.js'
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
  flags: SafeFlags & { nonce?: string },
): Promise<TransactionStatus[]> {
  const imported = await checkImports(context, incoming, flags)
  for (const link of links) {
    const { transactionFromWalletLink } = await import('./fetch.js')
    const transaction = await transactionFromWalletLink(context, link)
    await (await import('../resolve/foreign.js')).assertFitsFlags(context, flags, transaction, 'The link')
    imported.push({ label: 'The link', transaction })
  }
  const nonce = flags.nonce === undefined ? undefined : parseUint(flags.nonce, '--nonce')
  const other = imported.find(({ transaction }) => transaction.tx.nonce !== (nonce ?? transaction.tx.nonce))
  if (other)
    throw badInput(
      `${other.label} is for nonce ${other.transaction.tx.nonce}, and not ${nonce}.`,
      'A transaction keeps its own nonce. Leave out --nonce, which is for batches.',
    )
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
