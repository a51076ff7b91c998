import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { badInput, falseHash, transactionNotFound } from '../../errors.js'
import { readExport } from '../../formats/export.js'
import { isLink, isPicture, isUr } from '../../formats/file-kind.js'
import { parseJson } from '../../formats/json.js'
import { FrameSet } from '../../formats/qr-frames.js'
import { isSignatureFile } from '../../formats/transaction-layouts.js'
import { asObject, isObject } from '../../is-object.js'
import { assertKeySignatures } from '../../network/signature-count.js'
import type { ImagesPort } from '../../ports/images.js'
import { type CollectedSignature, signedPayloadOf } from '../../safe/proposal.js'
import { findTransactions, mergeTransactions, type StoredTransaction } from '../../store/transactions.js'
import { assertKind, readSource, textOfSource } from './files.js'
import type { SafeFlags } from './foreign.js'

/** Something from outside: parsed JSON, or a share link. */
export type ImportSource = { label: string; json: unknown } | { label: string; link: string }

export interface ImportedTransaction {
  label: string
  transaction: StoredTransaction
}

export function imagesOf({ images }: Context): ImagesPort {
  if (!images) throw badInput('Pictures cannot be used here.', 'Use the link or a file.')
  return images
}

async function textBehind(context: Context, reference: string): Promise<{ label: string; text: string }> {
  if (isLink(reference)) return { label: 'The link', text: reference }
  if (isUr(reference) || /^\s*(\{|\[\s*\{|safe1:)/.test(reference)) return { label: 'The text', text: reference }
  if (/^https?:\/\//.test(reference))
    throw badInput('That link holds no transaction.', 'It may have been cut off. Copy all of it again.')
  const source = await readSource(context, reference)
  const { label, bytes } = source
  assertKind(source, ['transaction', 'picture', 'calls'])
  if (!isPicture(bytes)) return { label, text: textOfSource(source) }
  return { label, text: await (await import('../../formats/qr-read.js')).qrInPicture(context.images, bytes, label) }
}

/** Reads text, links, files, piped input and pictures. The frames of a QR code may be spread over all of them. */
export async function readImportSources(context: Context, references: readonly string[]): Promise<ImportSource[]> {
  const frames = new FrameSet()
  const incoming: ImportSource[] = []
  for (const reference of references) {
    const { label, text } = await textBehind(context, reference)
    if (isUr(text))
      throw badInput(
        `${label} holds a QR wallet's code, and no transaction.`,
        'Give an account to `safe wallet import-qr`, and a reply to the command that waits for it or to `safe tx sign <hash> --signature`.',
      )
    const parts = text.trimStart().startsWith('safe1:') ? text.trim().split(/\s+/) : undefined
    if (parts?.every((part) => frames.add(part)) === false)
      throw badInput(`${label} holds a damaged QR frame.`, 'Scan it again.')
    if (!parts) incoming.push(isLink(text) ? { label, link: text } : { label, json: parseJson(text, label) })
  }
  const link = frames.join()
  return link ? [...incoming, { label: 'The QR code', link }] : incoming
}

/** Up to Safe 1.2.0 a hash holds no chain, so one reply may be for the copies on several. */
async function withSignatures(
  { storage }: Context,
  { safeTxHash, signatures }: { safeTxHash: Hex; signatures: CollectedSignature[] },
  label: string,
  others: readonly ImportedTransaction[],
): Promise<StoredTransaction[]> {
  const stored = await findTransactions(storage, { hashPrefix: safeTxHash })
  const given = others.map(({ transaction }) => transaction).filter((each) => each.safeTxHash === safeTxHash)
  const byChain = new Map([...given, ...stored].map((transaction) => [transaction.chainId, transaction]))
  if (byChain.size === 0)
    throw transactionNotFound(
      `${label} holds only a signature, for ${safeTxHash}, which is not stored here.`,
      'Import the whole transaction first.',
    )
  return [...byChain.values()].map((transaction) => ({ ...transaction, signatures }))
}

/** safe-tasks gives the hash of its signatures only in the file's name. Each is recovered against it all the same. */
function hashOfSignatureFile(label: string, others: readonly ImportedTransaction[]): Hex {
  const [only, another] = new Set(others.map(({ transaction }) => transaction.safeTxHash))
  const named = /0x[0-9a-f]{64}(?=[^/\\]*$)/.exec(label.toLowerCase())?.[0] as Hex | undefined
  const hash = named ?? (another ? undefined : only)
  if (!hash)
    throw badInput(`${label} holds only signatures.`, 'Give it to `safe tx import` beside its one transaction.')
  return hash
}

async function transactionsOf(
  context: Context,
  source: ImportSource,
  others: readonly ImportedTransaction[],
  flags: SafeFlags,
): Promise<StoredTransaction[]> {
  const { label } = source
  if ('link' in source) {
    const shared = await (await import('../../formats/share-link.js')).readLink(source.link, label)
    return 'proposal' in shared ? [shared.proposal] : withSignatures(context, shared, label, others)
  }
  const { json } = source
  if (isObject(asObject(json).metadata)) return [readExport(json, label)]
  if (!isSignatureFile(json)) return (await import('./foreign.js')).readForeign(context, json, label, flags)
  const signatures = (await import('../../formats/foreign-signatures.js')).readForeignSignatures(json, label)
  return withSignatures(context, { safeTxHash: hashOfSignatureFile(label, others), signatures }, label, others)
}

/** Recomputes each hash and checks each key signature. */
export async function checkImports(
  context: Context,
  incoming: readonly ImportSource[],
  flags: SafeFlags,
): Promise<ImportedTransaction[]> {
  const isReply = (each: ImportSource): number =>
    Number('link' in each ? each.link.includes('#sig=') : isSignatureFile(each.json))
  const imported: ImportedTransaction[] = []
  for (const each of incoming.toSorted((a, b) => isReply(a) - isReply(b))) {
    const { label } = each
    for (const transaction of await transactionsOf(context, each, imported, flags)) {
      if ((flags.account ?? flags.safeVersion) !== undefined)
        await (await import('./foreign.js')).assertFitsFlags(context, flags, transaction, label)
      await assertKeySignatures(signedPayloadOf(transaction), transaction.signatures, label)
      imported.push({ label, transaction })
    }
  }
  return imported
}

/** The one transaction of a source, or the one of several that has the expected hash. */
export function onlyTransaction(imported: readonly ImportedTransaction[], expected?: string): StoredTransaction {
  const [{ label, transaction: first }] = imported as [ImportedTransaction]
  const all = imported.map(({ transaction }) => transaction)
  const isOne = all.every(({ safeTxHash }) => safeTxHash === first.safeTxHash)
  const chosen = isOne ? all : all.filter(({ safeTxHash }) => safeTxHash === expected?.trim().toLowerCase())
  if (chosen[0]) return chosen.filter(({ chainId }) => chainId === chosen[0]?.chainId).reduce(mergeTransactions)
  const listed = all.map(({ safeTxHash, safe, tx }) => `${safeTxHash}: nonce ${tx.nonce} of ${safe}`)
  if (expected !== undefined)
    throw falseHash(`${label} does not hold ${expected}.`, 'Nothing was signed or sent.', listed)
  throw badInput(
    `${label} holds ${all.length} transactions.`,
    'Store them all with `safe tx import`. To review, sign or execute one, name it with --expect-hash.',
    listed,
  )
}
