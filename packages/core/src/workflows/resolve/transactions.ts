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
import type { SafeFlags } from './foreign.js'

interface TransactionFlags extends SafeFlags {
  nonce?: string
  /** Chooses among the transactions of a file that holds several. */
  expectHash?: string
}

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
  const [hash, seen] = match
  const transaction = await readFromOutside(context, seen.reference, { settled: seen.settled, expectHash: hash })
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

async function readFromOutside(
  context: Context,
  reference: string,
  flags: TransactionFlags,
): Promise<StoredTransaction> {
  const { checkImports, onlyTransaction, readImportSources } = await import('./imports.js')
  const imported = await checkImports(context, await readImportSources(context, [reference]), flags)
  const transaction = onlyTransaction(imported, flags.expectHash)
  return mergeTransactions(await readTransaction(context.storage, entryOf(transaction)), transaction)
}

/** The transaction of a reference that is neither a file nor a share link. */
async function findNamed(context: Context, reference: string, nonce?: string): Promise<StoredTransaction | undefined> {
  if (nonce !== undefined)
    return (await import('../sync/fetch.js')).transactionAtNonce(context, reference, parseUint(nonce, '--nonce'))
  if (isHashPrefix(reference)) return findByHash(context, reference)
  const link = readWalletLink(reference)
  return link && (await import('../sync/fetch.js')).transactionFromWalletLink(context, link)
}

/**
 * A stored transaction, or one from outside joined with what is stored of it. Nothing is written. With a nonce, the
 * reference names a Safe.
 */
export async function resolveTransaction(
  context: Context,
  reference: string,
  flags: TransactionFlags = {},
): Promise<StoredTransaction> {
  const named = await findNamed(context, reference, flags.nonce)
  if (named && (flags.account ?? flags.safeVersion) !== undefined)
    await (await import('./foreign.js')).assertFitsFlags(context, flags, named, 'The transaction')
  if (named) return named
  const transaction = await readFromOutside(context, reference, flags)
  const { chainId, safe, signsChainId } = transaction
  context.session.seen ??= new Map()
  context.session.seen.set(transaction.safeTxHash, { reference, settled: { chainId, safe, signsChainId } })
  return transaction
}

/** The transaction that a command reviews: the one that `--expect-hash` names, if given, on a chain that is set up. */
export async function resolveForReview(
  context: Context,
  input: TransactionFlags & { tx: string },
  options?: { needsRpc: boolean },
): Promise<StoredTransaction> {
  const expected = input.expectHash === undefined ? undefined : parseHash(input.expectHash, '--expect-hash')
  const transaction = await resolveTransaction(context, input.tx, input)
  if (expected) assertHash(transaction, expected)
  await resolveChain(context, transaction.chainId, options)
  return transaction
}
