import { badInput, type SafeError, unlessThrows } from '../../errors.js'
import { isUr } from '../file-kind.js'
import { withoutFence } from '../text.js'
import { fromBytewords, toBytewords } from './bytewords.js'
import { decodeCbor, encodeCbor } from './cbor.js'
import { FountainReader, fountainOf, type Part } from './fountain.js'

/** A Uniform Resource: CBOR with a type, as QR wallets exchange it. No error quotes one, since it may hold a key. */
export interface Ur {
  type: string
  cbor: Uint8Array
}

/** For what is read. An account or a signature is far smaller. */
const MOST = { bytes: 20_000, fragments: 200, codes: 2000 }
/** What Keystone itself uses. */
export const FRAGMENT_BYTES = 200
/** No code holds these, and its checksum would show any other slip. */
const WRAPPING = /[\s\p{Cf}"'`“”‘’<>,;]/gu
const CODE = /^ur:([a-z0-9-]{1,40})\/(?:(\d{1,10})-(\d{1,10})\/)?([a-z]+)$/

export const damagedCode = (problem: string): SafeError =>
  badInput(`The QR code is damaged: ${problem}.`, 'Scan it again, or copy all of its text.')

export interface UrCodes {
  /** The first so many are enough to read it. Later ones help a camera that has missed some. */
  count: number
  code(number: number): string
}

/** In upper case, of which a QR code holds more. */
export function codesOf({ type, cbor }: Ur, fragmentBytes = FRAGMENT_BYTES): UrCodes {
  const { count, part } = fountainOf(cbor, fragmentBytes)
  function body(number: number): string {
    if (count === 1) return toBytewords(cbor)
    const { length, checksum, bytes } = part(number)
    return `${number}-${count}/${toBytewords(encodeCbor([number, count, length, checksum, bytes]))}`
  }
  return { count, code: (number) => `ur:${type}/${body(number)}`.toUpperCase() }
}

const isUint32 = (item: unknown): item is number => typeof item === 'number' && item < 2 ** 32

function partIn(body: Uint8Array, label: [number, number]): Part {
  const items = unlessThrows(() => decodeCbor(body))
  const [number, count, length, checksum, bytes] = Array.isArray(items) ? items : []
  if (!(isUint32(number) && isUint32(count) && isUint32(length) && isUint32(checksum) && bytes instanceof Uint8Array))
    throw damagedCode('a part is malformed')
  if (count > MOST.fragments || length > MOST.bytes)
    throw badInput(
      `The QR code is over ${MOST.fragments} parts or ${MOST.bytes / 1000} kB.`,
      'No account or signature is that large. Check what the device shows.',
    )
  const isSound = number > 0 && count > 0 && bytes.length <= length && count * bytes.length >= length
  if (!isSound || number !== label[0] || count !== label[1]) throw damagedCode("a part's numbers disagree")
  return { number, count, length, checksum, bytes }
}

/** Puts one UR together, from a single code or from parts in any order. */
export class UrReader {
  result: Ur | undefined
  private type: string | undefined
  private fountain: FountainReader | undefined
  private readonly seen = new Set<string>()

  get missing(): number {
    return this.result ? 0 : (this.fountain?.missing ?? 1)
  }

  /** Takes one code or several, in either case, however a chat or an editor has quoted and wrapped them. */
  add(text: string): void {
    if (!isUr(text)) throw badInput('That is not the text of a QR wallet.', 'Its text starts with "ur:".')
    const bare = withoutFence(text).toLowerCase().replace(WRAPPING, '')
    for (const code of bare.split(/(?=ur:)/)) if (!this.seen.has(code)) this.addCode(code)
  }

  private addCode(code: string): void {
    if (code.length > 2 * MOST.bytes || this.seen.size >= MOST.codes)
      throw badInput(`That is over ${MOST.codes} codes or ${MOST.bytes / 1000} kB.`, 'Check what the device shows.')
    const [, type, number, count, letters = ''] = CODE.exec(code) ?? []
    const body = fromBytewords(letters)
    if (!type || !body) throw damagedCode(type ? 'its checksum is wrong' : 'it is malformed')
    const part = number ? partIn(body, [Number(number), Number(count)]) : undefined
    const isOfSame = part && this.type === type && this.fountain?.fits(part)
    if (this.type !== undefined && !isOfSame)
      throw badInput('These QR codes are of two different messages.', 'Give the codes of one at a time.')
    this.type = type
    this.seen.add(code)
    const cbor = part ? this.addPart(part) : body
    if (cbor) this.result = { type, cbor }
  }

  private addPart(part: Part): Uint8Array | undefined {
    this.fountain ??= new FountainReader(part)
    this.fountain.add(part)
    if (this.fountain.missing > 0) return undefined
    const message = this.fountain.message()
    if (!message) throw damagedCode('its parts do not fit together')
    return message
  }
}

export const stillMissing = ({ missing }: UrReader): string =>
  `The code lacks at least ${missing} more ${missing === 1 ? 'part' : 'parts'}.`

/** From texts that hold all of its parts between them. */
export function readUr(texts: readonly string[]): Ur {
  const reader = new UrReader()
  for (const text of texts) reader.add(text)
  if (!reader.result) throw badInput(stillMissing(reader), 'Give all of them together.')
  return reader.result
}
