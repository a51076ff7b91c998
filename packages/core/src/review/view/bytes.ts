import { type Address, type Hex, maxUint256 } from 'viem'
import { formatAmount } from '../../view/amounts.js'
import { plural } from '../../view/layout.js'
import { ADDRESS_DIGITS, addressFrom, mentionsIn } from '../mentions.js'
import type { Wording } from '../wording.js'
import type { Cell } from './cells.js'
import { runsOf } from './groups.js'

const WORD_DIGITS = 64
const SELECTOR_DIGITS = 8
/** Of words that are neither addresses nor numbers. The rest are only counted. */
const MOST_OPAQUE_WORDS = 8
const MOST_REPEATS = 8

/** Nobody can find an address with so many leading zeros. */
const SURELY_A_NUMBER = 2n ** 96n
/** No amount is so large. */
const SURELY_AN_ADDRESS = 2n ** 136n
const ADDRESS_LIMIT = 2n ** 160n

/** Such as the largest uint256, whose digits tell a reader nothing. */
export function numberText(value: bigint): string {
  const bits = value > 2n ** 64n && (value & (value + 1n)) === 0n ? value.toString(2).length : undefined
  if (bits === undefined) return formatAmount(value, 0)
  return `2^${bits}-1${value === maxUint256 ? ' (the maximum)' : ''}`
}

/** The other thing that a number or an address may be, for a call whose types only the proposer vouches for. */
export function otherReading(value: bigint | Address, words: Wording): string | undefined {
  const number = BigInt(value)
  if (typeof value !== 'bigint') return number > 0n && number < SURELY_AN_ADDRESS ? numberText(number) : undefined
  if (number < SURELY_A_NUMBER || number >= ADDRESS_LIMIT) return undefined
  return words.name(addressFrom(number.toString(16).padStart(ADDRESS_DIGITS, '0')))
}

/** A word as what it plainly is. One that could be either is shown as both, so that neither can hide as the other. */
function wordText(digits: string, words: Wording): string | undefined {
  if (digits.length !== WORD_DIGITS) return undefined
  const value = BigInt(`0x${digits}`)
  if (value < SURELY_A_NUMBER || value === maxUint256) return numberText(value)
  if (value >= ADDRESS_LIMIT) return undefined
  const name = words.name(addressFrom(digits.slice(-ADDRESS_DIGITS)))
  return value < SURELY_AN_ADDRESS || value === ADDRESS_LIMIT - 1n ? `${name} or ${numberText(value)}` : name
}

interface Piece {
  /** The place of its first word. */
  index: number
  digits: string
  /** Absent for a run of words that is cut. */
  text?: string
}

/** Any address in what is cut may be a recipient, so those are listed. One may start in the word before. */
function cutText({ index, digits }: Piece, all: string, words: Wording): string {
  const start = index * WORD_DIGITS
  const { addresses } = mentionsIn(`0x${all.slice(start - WORD_DIGITS + 2, start + digits.length)}`)
  const names = [...new Set(addresses)].map((address) => words.name(address))
  return `(${plural(digits.length / 2, 'more byte')}${names.length > 0 ? `, with ${names.join(', ')}` : ''}; --raw shows them)`
}

/** Every address and number, and the first few of the other words. */
function piecesOf(digits: string, words: Wording): Required<Piece>[] {
  const pieces: Piece[] = []
  let opaque = 0
  for (const [index, word] of (digits.match(/.{1,64}/g) ?? []).entries()) {
    const text = wordText(word, words) ?? (opaque++ < MOST_OPAQUE_WORDS ? `0x${word}` : undefined)
    const last = pieces.at(-1)
    if (text === undefined && last && last.text === undefined) last.digits += word
    else pieces.push({ index, digits: word, text })
  }
  const worded = pieces.map((piece) => ({ ...piece, text: piece.text ?? cutText(piece, digits, words) }))
  return runsOf(worded, (piece, previous) => piece.digits === previous.digits).flatMap((run) =>
    run.length > MOST_REPEATS ? [{ ...run[0], text: `${run[0].text}, in ${plural(run.length, 'word')} running` }] : run,
  )
}

/** The arguments of a call that no ABI fits, a cell for each word. */
export const undecodedCells = (data: Hex, words: Wording): Cell[] =>
  piecesOf(data.slice(2 + SELECTOR_DIGITS), words).map(({ index, text, digits }) => ({
    label: `[${index}]:`,
    text,
    whole: text + digits,
  }))

/** An argument of type `bytes`. Most hold ABI words, some of them behind a selector. */
export function bytesText(bytes: Hex, words: Wording): string {
  const digits = bytes.slice(2)
  if (digits.length < WORD_DIGITS) return bytes
  const start = digits.length % WORD_DIGITS === SELECTOR_DIGITS ? SELECTOR_DIGITS : 0
  const texts = piecesOf(digits.slice(start), words).map(({ text }) => text)
  return `${start > 0 ? `0x${digits.slice(0, start)}, then ` : ''}words [${texts.join('; ')}]`
}
