import { badInput, quote } from '../errors.js'
import { MAX_CALLS } from '../safe/multisend.js'
import { plural } from '../view/layout.js'
import type { FileErrors } from './csv.js'
import { type Payout, plainNumber, pointMayGroupIn } from './payouts.js'

// Disperse's layout: a receiver, any run of separators, and an amount. Disperse passes over whatever else it meets, and
// would pay 1 for 1,000. Here all of a line must be understood.

const SEPARATORS = ' \t\u00a0,;=:|'
const LONGEST_PAIR = 400
const PAIR = /^"?((?:[\w-]+:(?=0x))?[^\s,;=:|"]+)"?([\s,;=:|]*)(.*)$/s
/** Several payments may share a line. */
const NEXT_ADDRESS = /(?<=\d["\s,;=|]{1,9})(?="?(?:[\w-]{1,30}:)?0x[0-9a-f]{40})(?<!")/i
/** Lines that say nothing: the plain header, what trimming leaves of Excel's `sep=;`, and a chat's code fence. */
const NO_PAYMENT = /^(address[\s,;=:|]+amount|sep|```\w*)$/i

interface Pair {
  row: number
  text: string
  receiver: string
  separator: string
  amount: string
}

function trimmed(text: string): string {
  const visible = text.replace(/[\u200b-\u200f]/g, '')
  let [start, end] = [0, visible.length]
  while (end > 0 && SEPARATORS.includes(visible.charAt(end - 1))) end--
  while (start < end && SEPARATORS.includes(visible.charAt(start))) start++
  return visible.slice(start, end)
}

function pairsIn(text: string, source: string): Pair[] {
  const pairs: Pair[] = []
  for (const [index, line] of text.split(/\r+\n?|\n/).entries()) {
    for (const part of line.split(NEXT_ADDRESS).map(trimmed)) {
      if (/^[\s",;|]*$/.test(part) || NO_PAYMENT.test(part)) continue
      const [, receiver = '', separator = '', amount = ''] = (part.length <= LONGEST_PAIR && PAIR.exec(part)) || []
      if (pairs.push({ row: index + 1, text: part, receiver, separator, amount }) > MAX_CALLS)
        throw badInput(`${source} has more than ${plural(MAX_CALLS, 'row')}.`, 'Split it into several files.')
    }
  }
  return pairs
}

const unquoted = (amount: string): string => amount.replace(/^"([^"]*)"$/, '$1').trim()

/** Whether one of its first lines is an address or an ENS name, and then a number. */
export const isPaymentList = (text: string): boolean =>
  pairsIn(text.slice(0, 5000), '').some(
    ({ receiver, amount }) => /0x[0-9a-f]{8}|\.eth$/i.test(receiver) && /^"?(?!0x)[\d.]/i.test(amount),
  )

function readPair({ row, text, receiver, separator, amount }: Pair, pointMayGroup: boolean): Payout {
  if (!/^['+]?[\d.][\d.,'’\s]*(e[+-]?\d+)?$/i.test(unquoted(amount)) || separator === '')
    throw badInput(`It is not an address and an amount: ${quote(text)}.`, 'Leave only those two, or delete the line.')
  // Unquoted, 1,5 after a comma may be two cells, as may 1 500 after a space; and ,5 may be a half.
  const marks = `\t${separator.trim() || separator}`
  const mayBeFraction = /[^,],$/.test(separator) && !amount.includes('.')
  if (amount === unquoted(amount) && ([...marks].some((mark) => amount.includes(mark)) || mayBeFraction))
    throw badInput(
      `The amount in ${quote(text.slice(receiver.length))} is ambiguous.`,
      'Write it like 1500.25, with nothing after it.',
    )
  const plain = plainNumber(unquoted(amount), pointMayGroup)
  return { row, kind: undefined, receiver, amount: plain, claims: [], tokenFlag: 'required' }
}

export function readPaymentList(text: string, source: string, errors: FileErrors): Payout[] {
  const pairs = pairsIn(text, source)
  const amounts = pairs.map(({ amount }) => unquoted(amount))
  const hasSemicolons = pairs.some(({ separator }) => separator.includes(';'))
  const pointMayGroup = pointMayGroupIn(amounts, hasSemicolons)
  return pairs.flatMap((pair) => errors.attempt(pair.row, () => readPair(pair, pointMayGroup)) ?? [])
}
