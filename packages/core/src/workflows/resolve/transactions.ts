import type { Context } from '../../context.js'
import { badInput, falseHash, hasCode, quote, type SafeError, transactionNotFound } from '../../errors.js'
import { parseHash, parseUint } from '../../formats/values.js'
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
import { resolveChain } from './chains.js'
import type { ImportedTransaction } from './imports.js'

const isHashPrefix = (text: string): boolean => /^(0x[0-9a-f]{1,64}|[0-9a-f]{4,64})$/i.test(splitPrefix(text).rest)

const notFound = (reference: string): SafeError =>
  transactionNotFound(
    `No stored transaction matches ${quote(reference)}.`,
    'See `safe tx list`. Reviewing a link or a file stores nothing: give that in place of the hash, or `safe tx import` it.',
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

function assertHash({ safeTxHash }: StoredTransaction, expected: string): void {
  if (safeTxHash === expected.toLowerCase()) return
  throw falseHash(
    `This is the transaction ${safeTxHash}, and not ${expected}.`,
    'Nothing was signed or sent. The file or link may have changed: review it again.',
  )
}

/** One that is not stored, but that this shell has seen in a file or link. That is read again, and must still hold it. */
async function findSeen(context: Context, reference: string): Promise<StoredTransaction | undefined> {
  const prefix = `0x${reference.toLowerCase().replace(/^0x/, '')}`
  const [match, another] = [...(context.session.seen ?? [])].filter(([hash]) => hash.startsWith(prefix))
  if (!match || another) return undefined
  const [hash, source] = match
  const transaction = await readFromOutside(context, source)
  assertHash(transaction, hash)
  return transaction
}

async function findByHash(context: Context, reference: string): Promise<StoredTransaction> {
  try {
    return await findStored(context, reference)
  } catch (error) {
    const seen = hasCode(error, 'transaction-not-found') && (await findSeen(context, reference))
    if (!seen) throw error
    return seen
  }
}

async function readFromOutside(context: Context, reference: string): Promise<StoredTransaction> {
  const { checkImports, readImportSources } = await import('./imports.js')
  const imported = await checkImports(context, await readImportSources(context, [reference]))
  const { transaction } = imported[0] as ImportedTransaction
  return mergeTransactions(await readTransaction(context.storage, entryOf(transaction)), transaction)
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
  if (isHashPrefix(reference)) return findByHash(context, reference)
  const link = readWalletLink(reference)
  if (link) return (await import('../sync/fetch.js')).transactionFromWalletLink(context, link)
  const transaction = await readFromOutside(context, reference)
  context.session.seen ??= new Map()
  context.session.seen.set(transaction.safeTxHash, reference)
  return transaction
}

/** The transaction that a command reviews: the one that `--expect-hash` names, if given, on a chain that is set up. */
export async function resolveForReview(
  context: Context,
  input: { tx: string; nonce?: string; expectHash?: string },
  options?: { needsRpc: boolean },
): Promise<StoredTransaction> {
  const expected = input.expectHash === undefined ? undefined : parseHash(input.expectHash, '--expect-hash')
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  if (expected) assertHash(transaction, expected)
  await resolveChain(context, transaction.chainId, options)
  return transaction
}
