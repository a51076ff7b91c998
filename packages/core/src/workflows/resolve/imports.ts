import type { Context } from '../../context.js'
import { badInput, transactionNotFound } from '../../errors.js'
import { readExport } from '../../formats/export.js'
import { isLink, isPicture } from '../../formats/file-kind.js'
import { parseJson } from '../../formats/json.js'
import { FrameSet } from '../../formats/qr-frames.js'
import { assertKeySignatures } from '../../network/signature-count.js'
import type { ImagesPort } from '../../ports/images.js'
import { signedPayloadOf } from '../../safe/proposal.js'
import { findTransactions, type StoredTransaction } from '../../store/transactions.js'
import { assertKind, readSource, textOfSource } from './files.js'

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
  if (/^\s*(\{|safe1:)/.test(reference)) return { label: 'The text', text: reference }
  if (/^https?:\/\//.test(reference))
    throw badInput('That link holds no transaction.', 'It may have been cut off. Copy all of it again.')
  const source = await readSource(context, reference)
  const { label, bytes } = source
  assertKind(source, ['transaction', 'picture', 'calls'])
  if (!isPicture(bytes)) return { label, text: textOfSource(source) }
  const pixels = await imagesOf(context).decode(bytes)
  const text = pixels && (await import('../../formats/qr-read.js')).findQr(pixels, true)
  if (!text)
    throw badInput(
      pixels ? `No QR code can be read in ${label}.` : `${label} is a damaged or oversized picture.`,
      'Use a sharp PNG or JPEG of one code, with its white border.',
    )
  return { label, text }
}

/** Reads text, links, files, piped input and pictures. The frames of a QR code may be spread over all of them. */
export async function readImportSources(context: Context, references: readonly string[]): Promise<ImportSource[]> {
  const frames = new FrameSet()
  const incoming: ImportSource[] = []
  for (const reference of references) {
    const { label, text } = await textBehind(context, reference)
    const parts = text.trimStart().startsWith('safe1:') ? text.trim().split(/\s+/) : undefined
    if (parts?.every((part) => frames.add(part)) === false)
      throw badInput(`${label} holds a damaged QR frame.`, 'Scan it again.')
    if (!parts) incoming.push(isLink(text) ? { label, link: text } : { label, json: parseJson(text, label) })
  }
  const link = frames.join()
  return link ? [...incoming, { label: 'The QR code', link }] : incoming
}

/** Up to Safe 1.2.0 a hash holds no chain, so one reply may be for the copies on several. */
async function fromLink(
  { storage }: Context,
  link: string,
  label: string,
  others: readonly ImportedTransaction[],
): Promise<StoredTransaction[]> {
  const shared = await (await import('../../formats/share-link.js')).readLink(link, label)
  if ('proposal' in shared) return [shared.proposal]
  const { safeTxHash, signatures } = shared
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

/** Recomputes each hash and checks each key signature. */
export async function checkImports(
  context: Context,
  incoming: readonly ImportSource[],
): Promise<ImportedTransaction[]> {
  const isReply = (each: ImportSource): number => Number('link' in each && each.link.includes('#sig='))
  const imported: ImportedTransaction[] = []
  for (const each of incoming.toSorted((a, b) => isReply(a) - isReply(b))) {
    const { label } = each
    const transactions =
      'json' in each ? [readExport(each.json, label)] : await fromLink(context, each.link, label, imported)
    for (const transaction of transactions) {
      await assertKeySignatures(signedPayloadOf(transaction), transaction.signatures, label)
      imported.push({ label, transaction })
    }
  }
  return imported
}
