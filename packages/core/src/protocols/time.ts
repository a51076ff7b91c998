import { formatAmount } from '../view/amounts.js'

const YEAR_10000 = 253_402_300_800n

const UNITS = [
  ['day', 86_400n],
  ['hour', 3_600n],
  ['minute', 60n],
  ['second', 1n],
] as const

/** Exact, as in "3 days" and "1 hour 30 minutes". */
export function duration(seconds: bigint): string {
  const parts: string[] = []
  let rest = seconds
  for (const [unit, length] of UNITS) {
    const count = rest / length
    if (count > 0n) parts.push(`${formatAmount(count, 0)} ${unit}${count === 1n ? '' : 's'}`)
    rest %= length
  }
  return parts.join(' ') || '0 seconds'
}

/** As in "every day" and "every 7 days". */
export const every = (seconds: bigint): string => `every ${duration(seconds).replace(/^1 (?=\w+$)/, '')}`

/** To the minute. `undefined` for a time that will never come. */
export const date = (seconds: bigint): string | undefined =>
  seconds < YEAR_10000
    ? `${new Date(Number(seconds) * 1000).toISOString().slice(0, 16).replace('T', ' ')} UTC`
    : undefined

export const until = (seconds: bigint): string => (seconds < YEAR_10000 ? `until ${date(seconds)}` : 'with no end')
