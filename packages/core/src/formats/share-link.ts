import { deflateSync, Inflate } from 'fflate/browser'
import { bytesToHex, concatBytes, type Hex, hexToBytes, numberToBytes } from 'viem'
import { badInput, type SafeError } from '../errors.js'
import type { CollectedSignature, Proposal } from '../safe/proposal.js'
import { signerOf } from '../safe/signatures.js'
import { checkFormat, MAX_SIGNATURES, readExport } from './export.js'
import { parseJson } from './json.js'
import { fromBase64, MAX_FILE_BYTES, toBase64, utf8 } from './text.js'
import { writeFields } from './transaction-fields.js'

const FORMAT = 1
/** Deflate grows a piece by about a thousand times at most, so the limit is noticed within a few megabytes. */
const PIECE_BYTES = 4096
const FIELD_ORDER = [
  'to',
  'value',
  'data',
  'operation',
  'nonce',
  'safeTxGas',
  'baseGas',
  'gasPrice',
  'gasToken',
  'refundReceiver',
] as const

const encode = (bytes: Uint8Array): string =>
  toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')

const broken = (source: string): SafeError =>
  badInput(`${source} is cut off or damaged.`, 'Copy the whole link again; some chats shorten long ones.')

/** A browser sends no fragment to any server, so the page's host never sees the transaction. */
export function writeLink(page: string, proposal: Proposal): string {
  const { chainId, safe, safeTxHash, tx, signatures, snapshot, methods, signedMessage } = proposal
  const fields = writeFields(tx)
  const info = snapshot ? [snapshot.version, snapshot.threshold, snapshot.owners] : []
  const values = FIELD_ORDER.map((name) => fields[name])
  const payload = [chainId, safe, safeTxHash, values, signatures.map(({ signature }) => signature), info]
  // Lower case packs better, but would change a method's selector.
  const lowered = payload.map((part) => JSON.stringify(part).toLowerCase())
  const carried = signedMessage === undefined ? (methods ? [methods] : []) : [methods ?? [], signedMessage]
  const parts = [...lowered, ...carried.map((part) => JSON.stringify(part))]
  return `${page}#tx=${FORMAT}.${encode(deflateSync(utf8(`[${parts.join(',')}]`), { level: 9 }))}`
}

/** For someone who has the transaction already: its hash, and then each signature after its length. */
export function writeSignatureLink(page: string, safeTxHash: Hex, signatures: readonly { signature: Hex }[]): string {
  const parts = signatures
    .map(({ signature }) => hexToBytes(signature))
    .flatMap((bytes) => [numberToBytes(bytes.length, { size: 3 }), bytes])
  return `${page}#sig=${FORMAT}.${encode(concatBytes([hexToBytes(safeTxHash), ...parts]))}`
}

function inflate(bytes: Uint8Array, source: string): string {
  const decoder = new TextDecoder()
  let text = ''
  const stream = new Inflate((chunk) => {
    text += decoder.decode(chunk, { stream: true })
  })
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    try {
      stream.push(bytes.subarray(start, start + PIECE_BYTES), start + PIECE_BYTES >= bytes.length)
    } catch {
      throw broken(source)
    }
    if (text.length > MAX_FILE_BYTES)
      throw badInput(
        `${source} unpacks to more than ${MAX_FILE_BYTES / 2 ** 20} MB.`,
        'No real transaction is that large.',
      )
  }
  return text
}

/** A link names no signers: each is recovered from its signature. */
async function withSigners(hash: Hex, signatures: readonly unknown[], source: string): Promise<CollectedSignature[]> {
  if (signatures.length > MAX_SIGNATURES) throw broken(source)
  return Promise.all(
    signatures.map(async (signature) => {
      const signer = typeof signature === 'string' && (await signerOf(hash, signature as Hex))
      if (!signer) throw broken(source)
      return { signer, signature: signature.toLowerCase() as Hex, signedAt: new Date().toISOString() }
    }),
  )
}

export type LinkContents = { proposal: Proposal } | { safeTxHash: Hex; signatures: CollectedSignature[] }

export async function readLink(text: string, source: string): Promise<LinkContents> {
  // Mail wraps long lines.
  const [, kind, format, body] = /#(tx|sig)=(\d{1,9})\.([\w-]+)>?$/.exec(text.replace(/\s+/g, '')) ?? []
  if (!body || body.length % 4 === 1) throw broken(source)
  checkFormat(format, FORMAT, source)
  const bytes = fromBase64(body.replaceAll('-', '+').replaceAll('_', '/'))
  if (kind === 'sig') {
    const signatures: Hex[] = []
    let offset = 32
    while (offset + 3 < bytes.length && signatures.length <= MAX_SIGNATURES) {
      const end = offset + 3 + Number(bytesToHex(bytes.subarray(offset, offset + 3)))
      signatures.push(bytesToHex(bytes.subarray(offset + 3, end)))
      offset = end
    }
    if (offset !== bytes.length || signatures.length === 0) throw broken(source)
    const safeTxHash = bytesToHex(bytes.subarray(0, 32))
    return { safeTxHash, signatures: await withSigners(safeTxHash, signatures, source) }
  }
  const payload = parseJson(inflate(bytes, source), source)
  const [chainId, safeAddress, safeTxHash, fields, signatures, info, methods, signedMessage] = Array.isArray(payload)
    ? (payload as unknown[])
    : []
  if (!Array.isArray(fields) || !Array.isArray(signatures) || !Array.isArray(info)) throw broken(source)
  const metadata = Object.fromEntries(FIELD_ORDER.map((name, index) => [name, fields[index]]))
  const safeInfo = { version: info[0], threshold: info[1], owners: info[2] }
  const proposal = readExport({ chainId, safeAddress, safeTxHash, metadata, safeInfo, methods, signedMessage }, source)
  return { proposal: { ...proposal, signatures: await withSigners(proposal.safeTxHash, signatures, source) } }
}
