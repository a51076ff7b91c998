import { unlessThrows } from '../errors.js'
import { isObject } from '../is-object.js'
import { decodeText, withoutFence } from './text.js'
import { holdsTransactions, isSafeTxTypedData, isSignatureFile } from './transaction-layouts.js'

/** What each kind of file is called, and the words of the command that takes it, before the file's name. */
export const FILE_KINDS = {
  transaction: { noun: 'a transaction', command: 'tx import' },
  picture: { noun: 'a picture', command: 'tx import' },
  calls: { noun: 'a batch of calls', command: 'tx batch' },
  payout: { noun: 'a payout', command: 'tx batch' },
  message: { noun: 'an exported message', command: 'message import' },
  'typed-data': { noun: 'typed data to sign', command: 'message create --typed-data' },
  'address-book': { noun: 'an address book', command: 'contact import' },
  backup: { noun: 'a backup', command: 'backup import' },
  keystore: { noun: 'a keystore', command: 'wallet import --keystore' },
} as const

export type FileKind = keyof typeof FILE_KINDS

const ROWS_BEFORE_HEADER = 50

export const isLink = (text: string): boolean =>
  /^<?(https?:\/\/[^#\s]*)?#(tx|sig)\b/.test(text.trimStart().slice(0, 2000))

/** The text of a QR wallet's code. */
export const isUr = (text: string): boolean => /^[\s\p{Cf}"'`“‘<>]*ur:/iu.test(withoutFence(text))

export const isPicture = ([first, second]: Uint8Array): boolean =>
  (first === 0x89 && second === 0x50) || (first === 0xff && second === 0xd8)

const isBatch = (json: unknown): boolean => isObject(json) && Array.isArray(json.transactions)

function kindOfJson(json: unknown, wanted: readonly FileKind[]): FileKind | undefined {
  // A Safe that owns another may sign the other's transaction as a message.
  if (isSafeTxTypedData(json) && wanted.includes('typed-data')) return 'typed-data'
  // A bare list may hold whole transactions, and yet be read for its calls alone.
  const isCalls = Array.isArray(json) && wanted[0] === 'calls'
  if (!isCalls && (holdsTransactions(json) || isSignatureFile(json))) return 'transaction'
  if (Array.isArray(json))
    return isObject(json[0]) && ('to' in json[0] || 'transaction' in json[0]) ? 'calls' : undefined
  if (!isObject(json)) return undefined
  const { data } = json
  if (isObject(json.metadata) && 'safeTxHash' in json) return 'transaction'
  if ('safeMessageHash' in json) return 'message'
  if (json.kind === 'safe-cli-backup') return 'backup'
  if (isObject(json.crypto ?? json.Crypto)) return 'keystore'
  if (isObject(json.types) && 'primaryType' in json) return 'typed-data'
  // The Builder's library, and Safe{Wallet}'s export of its data, both keep theirs under "data".
  if (isBatch(json) || (isObject(data) && Object.values(data).some(isBatch))) return 'calls'
  return isObject(data) && ('addressBook' in data || 'addedSafes' in data) ? 'backup' : undefined
}

export function kindOfTable(text: string): FileKind | undefined {
  for (const row of text.slice(0, 100_000).split(/\r+\n?|\n/, ROWS_BEFORE_HEADER)) {
    const titles = row.split(/[,;\t|]/).map((cell) => cell.toLowerCase().replace(/[^a-z0-9]/g, ''))
    const has = (title: RegExp): boolean => titles.some((each) => title.test(each))
    if (has(/^(receiver|recipient)$/)) return 'payout'
    // With amounts beside them, the addresses are there to be paid.
    if (has(/^address$/) && has(/^(amount|value)/)) return 'payout'
    if (has(/^address$/) && has(/^name$/)) return 'address-book'
  }
  return undefined
}

/**
 * A guess from the content, to choose what to offer. It checks nothing: the command that takes the file does. Of a file
 * that is of two kinds, it gives the one that is `wanted`.
 */
export function fileKindOf(bytes: Uint8Array, wanted: readonly FileKind[] = []): FileKind | undefined {
  if (isPicture(bytes)) return 'picture'
  const text = unlessThrows(() => withoutFence(decodeText(bytes, 'The file')).trim()) ?? ''
  if (isLink(text) || text.startsWith('safe1:')) return 'transaction'
  const json: unknown = unlessThrows(() => JSON.parse(text))
  if (json !== undefined) return kindOfJson(json, wanted)
  // The keys of JSON that was cut short would pass for a header.
  if (/^(```|\{|\[\s*\{)/.test(text)) return undefined
  return kindOfTable(text) ?? (/^"?0x[0-9a-f]{40}["\s,;=:]{1,9}(?!0x)\d/i.test(text) ? 'payout' : undefined)
}
