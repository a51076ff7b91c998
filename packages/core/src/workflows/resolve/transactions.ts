import type { Context } from '../../context.js'
import { badInput, quote, type SafeError, transactionNotFound } from '../../errors.js'
import { parseUint } from '../../formats/values.js'
import { readWalletLink } from '../../formats/wallet-link.js'
import { getChain } from '../../store/chains.js'
import {
  entryOf,
  listEntries,
  mergeTransactions,
  readTransaction,
  type StoredTransaction,
  type TransactionEntry,
} from '../../store/transactions.js'
import { splitPrefix } from './accounts.js'
import type { ImportedTransaction } from './imports.js'

const isHashPrefix = (text: string): boolean => /^(0x[0-9a-f]{1,64}|[0-9a-f]{4,64})$/i.test(splitPrefix(text).rest)

const notFound = (reference: string): SafeError =>
  transactionNotFound(
    `No stored transaction matches ${quote(reference)}.`,
    'See `safe tx list`, or bring it here with `safe tx import`.',
  )

/** Up to 1.2.0 one hash can be stored for several chains, so a hash may carry a chain's prefix. */
export async function findEntry({ storage }: Context, reference: string): Promise<TransactionEntry> {
  if (!isHashPrefix(reference)) throw badInput(`${quote(reference)} is not a safeTxHash.`, 'See `safe tx list`.')
  const { prefix, rest } = splitPrefix(reference)
  const chainId = prefix && (await getChain(storage, prefix)).chainId
  const matches = await listEntries(storage, { chainId, hashPrefix: `0x${rest.toLowerCase().replace(/^0x/, '')}` })
  const [entry, another] = matches
  if (!entry) throw notFound(reference)
  if (another) {
    const hint =
      another.safeTxHash === entry.safeTxHash ? 'Put the chain before it, as in eth:0x….' : 'Give more of the hash.'
    throw badInput(`${quote(reference)} matches ${matches.length} transactions.`, hint)
  }
  return entry
}

async function findStored(context: Context, reference: string): Promise<StoredTransaction> {
  const transaction = await readTransaction(context.storage, await findEntry(context, reference))
  if (!transaction) throw notFound(reference)
  return transaction
}

/**
 * A stored transaction, or one from outside joined with what is stored of it. Nothing is written. With a nonce, the
 * reference names a Safe.
 */
export async function resolveTransaction(
  context: Context,
  reference: string,
  nonce?: string,
): Promise<StoredTransaction> {
  if (nonce !== undefined)
    return (await import('../sync/fetch.js')).transactionAtNonce(context, reference, parseUint(nonce, '--nonce'))
  if (isHashPrefix(reference)) return findStored(context, reference)
  const link = readWalletLink(reference)
  if (link) return (await import('../sync/fetch.js')).transactionFromWalletLink(context, link)
  const { checkImports, readImportSources } = await import('./imports.js')
  const imported = await checkImports(context, await readImportSources(context, [reference]))
  const { transaction } = imported[0] as ImportedTransaction
  return mergeTransactions(await readTransaction(context.storage, entryOf(transaction)), transaction)
}
