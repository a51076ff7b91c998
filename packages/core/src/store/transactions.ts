import type { Hex } from 'viem'
import * as z from 'zod/mini'
import { hasCode, type SafeError, unlessThrows } from '../errors.js'
import { readFields, writeFields } from '../formats/transaction-fields.js'
import type { StoragePort } from '../ports/storage.js'
import { mergeMethods, methodTexts } from '../safe/carried-methods.js'
import { mergeSignatures, type Proposal } from '../safe/proposal.js'
import { hashTransaction } from '../safe/transaction.js'
import { addressSchema, damaged, decimalSchema, hexSchema, recordKind } from './records.js'

const FOLDER = 'transactions'

const signaturesSchema = z.array(z.object({ signer: addressSchema, signature: hexSchema, signedAt: z.string() }))
const snapshotSchema = z.object({ version: z.string(), owners: z.array(addressSchema), threshold: z.int() })

const outcomeSchema = z.object({
  state: z.enum(['executed', 'failed', 'replaced']),
  /** The Ethereum transaction that used the nonce. */
  txHash: z.optional(hexSchema),
  /** The number of its block, whose time is `at`. Early records have no number, and the time when they were made. */
  block: z.optional(decimalSchema),
  at: z.string(),
})

/**
 * What this machine knows of a transaction and the Transaction Service, so that a deleted proposal is not posted again.
 * The first two have never been seen there. Of what was restored, or stored without this field, nothing is known.
 */
const provenanceSchema = z.enum(['made-here', 'imported', 'restored', 'service', 'withdrawn'])

const documentSchema = z.object({
  chainId: decimalSchema,
  safe: addressSchema,
  signsChainId: z.boolean(),
  safeTxHash: hexSchema,
  tx: z.record(z.string(), z.union([z.string(), z.number()])),
  signatures: signaturesSchema,
  createdAt: z.string(),
  createdBy: z.optional(addressSchema),
  snapshot: z.optional(snapshotSchema),
  /** A malformed method is dropped, and does not make the document a damaged one. */
  methods: z.optional(z.unknown()),
  signedMessage: z.optional(z.union([z.string(), z.record(z.string(), z.unknown())])),
  outcome: z.optional(outcomeSchema),
  provenance: z.optional(provenanceSchema),
})

type Document = z.infer<typeof documentSchema>
export type ChainOutcome = z.infer<typeof outcomeSchema>
export type Provenance = z.infer<typeof provenanceSchema>

export interface StoredTransaction extends Proposal {
  outcome?: ChainOutcome
  provenance?: Provenance
}

export const wasOnService = ({ provenance }: StoredTransaction): boolean =>
  provenance === 'service' || provenance === 'withdrawn'

/** What a document's name tells, so that finding a transaction or a Safe's queue opens no other document. */
export interface TransactionEntry {
  chainId: string
  /** In lower case. */
  safe: string
  nonce: bigint
  safeTxHash: Hex
}

const documents = recordKind(documentSchema)

const keyOf = ({ chainId, safe, nonce, safeTxHash }: TransactionEntry): string =>
  `${FOLDER}/${chainId}-${safe.toLowerCase()}-${nonce}-${safeTxHash}`

export const entryOf = ({ chainId, safe, tx, safeTxHash }: Proposal): TransactionEntry => ({
  chainId,
  safe: safe.toLowerCase(),
  nonce: tx.nonce,
  safeTxHash,
})

type EntryFilter = { chainId?: string; safe?: string; hashPrefix?: string }

export async function listEntries(
  storage: StoragePort,
  { chainId, safe, hashPrefix = '0x' }: EntryFilter = {},
): Promise<TransactionEntry[]> {
  const start = chainId ? `${chainId}-${safe?.toLowerCase() ?? ''}` : ''
  const entries: TransactionEntry[] = []
  for (const name of await storage.list(FOLDER)) {
    if (!name.startsWith(start) || !name.startsWith(hashPrefix, name.length - 66)) continue
    const [, id, address, nonce, hash] = /^(\d+)-(0x[0-9a-f]{40})-(\d+)-(0x[0-9a-f]{64})$/.exec(name) ?? []
    if (id && address && nonce)
      entries.push({ chainId: id, safe: address, nonce: BigInt(nonce), safeTxHash: hash as Hex })
  }
  return entries
}

/** The transactions of one Safe from a nonce on, or at exactly that nonce. It stays quick beside a long history. */
export async function listQueue(
  storage: StoragePort,
  chainId: string,
  safe: string,
  from: bigint,
  to?: bigint,
): Promise<TransactionEntry[]> {
  const start = `${chainId}-${safe.toLowerCase()}-`
  const exact = from === to ? `${start}${from}-` : start
  return (await storage.list(FOLDER))
    .filter((name) => name.startsWith(exact) && /^\d+-0x[0-9a-f]{64}$/.test(name.slice(start.length)))
    .map((name) => ({
      chainId,
      safe: safe.toLowerCase(),
      nonce: BigInt(name.slice(start.length, -67)),
      safeTxHash: name.slice(-66) as Hex,
    }))
    .filter(({ nonce }) => nonce >= from && (to === undefined || nonce <= to))
}

function fromDocument(storage: StoragePort, key: string, document: Document): StoredTransaction {
  const tx = unlessThrows(() => readFields(document.tx, key))
  if (!tx) throw damaged(storage, key, 'its fields are malformed')
  const transaction = { ...document, tx, methods: methodTexts(document.methods) }
  if (hashTransaction(document, tx).safeTxHash !== document.safeTxHash || keyOf(entryOf(transaction)) !== key) {
    throw damaged(storage, key, 'its fields do not give its hash')
  }
  return transaction
}

export async function readTransaction(
  storage: StoragePort,
  entry: TransactionEntry,
): Promise<StoredTransaction | undefined> {
  const document = await documents.read(storage, keyOf(entry))
  return document && fromDocument(storage, keyOf(entry), document)
}

export async function readTransactions(
  storage: StoragePort,
  entries: readonly TransactionEntry[],
): Promise<StoredTransaction[]> {
  const transactions = await Promise.all(entries.map((entry) => readTransaction(storage, entry)))
  return transactions.filter((transaction) => transaction !== undefined)
}

export const findTransactions = async (storage: StoragePort, filter?: EntryFilter): Promise<StoredTransaction[]> =>
  readTransactions(storage, await listEntries(storage, filter))

/** Joins two copies of one transaction. Signatures are only added, and a file's claims replace nothing. */
export const mergeTransactions = (
  held: StoredTransaction | undefined,
  added: StoredTransaction,
): StoredTransaction => ({
  ...(held && held.createdAt <= added.createdAt ? held : added),
  createdBy:
    (held && held.createdAt <= added.createdAt ? held.createdBy : undefined) ?? added.createdBy ?? held?.createdBy,
  signatures: mergeSignatures(held?.signatures ?? [], added.signatures),
  snapshot: held?.snapshot ?? added.snapshot,
  methods: mergeMethods(held?.methods, added.methods, added.tx.data),
  signedMessage: held?.signedMessage ?? added.signedMessage,
  outcome: added.outcome ?? held?.outcome,
  provenance: !held || wasOnService(added) ? added.provenance : held.provenance,
})

async function change(
  storage: StoragePort,
  proposal: Proposal,
  apply: (held: StoredTransaction | undefined) => StoredTransaction | undefined,
): Promise<void> {
  const key = keyOf(entryOf(proposal))
  await documents.update(storage, key, (document) => {
    const next = apply(document && fromDocument(storage, key, document))
    return next && documentSchema.parse({ ...next, tx: writeFields(next.tx) })
  })
}

/** Stores a transaction, or merges it into the stored copy, and returns the result. */
export async function saveTransaction(
  storage: StoragePort,
  transaction: StoredTransaction,
  amend = (merged: StoredTransaction): StoredTransaction => merged,
): Promise<StoredTransaction> {
  let saved = transaction
  await change(storage, transaction, (held) => {
    saved = amend(mergeTransactions(held, { ...transaction, provenance: transaction.provenance ?? 'imported' }))
    return saved
  })
  return saved
}

/** Notes what the chain says of a transaction, if it is stored. */
export const recordOutcome = (
  storage: StoragePort,
  proposal: Proposal,
  outcome: ChainOutcome | undefined,
): Promise<void> => change(storage, proposal, (held) => held && { ...held, outcome })

/** Notes that the service has a transaction, or no longer has it, if it is stored. */
export const recordProvenance = (storage: StoragePort, proposal: Proposal, provenance: Provenance): Promise<void> =>
  change(storage, proposal, (held) => held && { ...held, provenance })

/** Notes methods that were looked up here, if the transaction is stored. They go before those that came with it. */
export const recordMethods = (storage: StoragePort, proposal: Proposal, methods: readonly string[]): Promise<void> =>
  change(storage, proposal, (held) => held && { ...held, methods: mergeMethods(methods, held.methods, held.tx.data) })

/** Notes that the service has these, for those of them that are stored. */
export async function recordOnService(storage: StoragePort, seen: readonly Proposal[]): Promise<void> {
  if (seen.length === 0) return
  const stored = new Set((await listEntries(storage)).map(({ safeTxHash }) => safeTxHash))
  for (const proposal of seen) if (stored.has(proposal.safeTxHash)) await recordProvenance(storage, proposal, 'service')
}

export const removeTransaction = (storage: StoragePort, entry: TransactionEntry): Promise<void> =>
  documents.update(storage, keyOf(entry), () => undefined)

/** Whether an error says that a document cannot be read by any version, as one of a newer format still can. */
export const isDamage = (error: unknown): error is SafeError =>
  hasCode(error, 'storage') && error.message.includes(' is damaged: ')

export const removeDamagedTransaction = (storage: StoragePort, entry: TransactionEntry): Promise<void> =>
  storage.update(keyOf(entry), () => undefined, { unread: true })

/** Merges in the transactions of another store, and returns how many were new. */
export async function saveTransactions(
  storage: StoragePort,
  transactions: readonly StoredTransaction[],
): Promise<number> {
  const before = (await listEntries(storage)).length
  for (const transaction of transactions) {
    // A copy is old: what had not reached the service then may have been proposed and deleted since.
    const provenance = !transaction.provenance || wasOnService(transaction) ? transaction.provenance : 'restored'
    await change(storage, transaction, (held) => mergeTransactions(held, { ...transaction, provenance }))
  }
  return (await listEntries(storage)).length - before
}
