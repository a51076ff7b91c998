import { badInput, quote } from '../errors.js'

export const MAX_FILE_BYTES = 20 * 1024 * 1024
export const MAX_BACKUP_BYTES = 200 * 1024 * 1024

/** Ctrl-Z, with which old Windows programs end a file. */
const END_OF_FILE_MARK = new RegExp(`${'\x1a'}$`)

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text)

function wideEncodingOf(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  if (first === 0xfe && second === 0xff) return 'utf-16be'
  // Without a byte-order mark, ASCII in UTF-16 shows as every other byte being zero.
  if (first !== 0 && second === 0) return 'utf-16le'
  return first === 0 && second ? 'utf-16be' : undefined
}

function decoderFor(codePage: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(codePage)
  } catch {
    throw badInput(`${quote(codePage)} is not a known encoding.`, 'Name one such as windows-1251, shift_jis or gbk.')
  }
}

export interface DecodedText {
  text: string
  /** True when the bytes were not Unicode, so that letters outside ASCII are a guess. */
  guessed: boolean
}

/** Reads UTF-8 and UTF-16, with or without a byte-order mark, and takes anything else for Windows-1252. */
export function detectText(bytes: Uint8Array, source: string, codePage?: string): DecodedText {
  const legacy = decoderFor(codePage ?? 'windows-1252')
  const decode = (): DecodedText => {
    try {
      return { text: new TextDecoder(wideEncodingOf(bytes) ?? 'utf-8', { fatal: true }).decode(bytes), guessed: false }
    } catch {
      // Streaming, because Node 20 otherwise reads this code page as Latin-1.
      return { text: legacy.decode(bytes, { stream: true }), guessed: codePage === undefined }
    }
  }
  const { text, guessed } = decode()
  if (text.startsWith('PK\x03\x04'))
    throw badInput(`${source} is a workbook or an archive, not text.`, 'In the spreadsheet, save it as CSV.')
  if (text.includes('\0')) throw badInput(`${source} is not a text file.`, 'Save it as plain text in UTF-8.')
  return { text: text.replace(/^\uFEFF+/, '').replace(END_OF_FILE_MARK, ''), guessed }
}

/** Text copied from a chat often keeps its code fence. The lines inside keep their numbers. */
export function withoutFence(text: string): string {
  const [, before, inside] = /^(\s*)```\w*(\s[\s\S]*)```$/.exec(text.trimEnd()) ?? []
  return inside === undefined ? text : `${before}${inside}`
}

export const decodeText = (bytes: Uint8Array, source: string): string => detectText(bytes, source).text

export function toBase64(bytes: Uint8Array): string {
  let binary = ''
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192))
  }
  return btoa(binary)
}

export function fromBase64(text: string): Uint8Array {
  const binary = atob(text)
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index))
}
