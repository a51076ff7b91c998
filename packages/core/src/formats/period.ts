import { badInput, quote } from '../errors.js'

/** The allowance module keeps a period in 16 bits. */
const MOST_MINUTES = 65_535n

const UNITS: [name: RegExp, minutes: bigint][] = [
  [/^(min|minute)s?$/, 1n],
  [/^(h|hours?)$/, 60n],
  [/^(d|days?)$/, 1440n],
  [/^(w|weeks?)$/, 10_080n],
  [/^months?$/, 43_200n],
]

/** In minutes, and 0 for `never`. A bare `m` is refused, since it may mean minutes or months. */
export function parsePeriod(text: string, what: string): bigint {
  const written = text.trim().toLowerCase()
  if (written === 'never' || written === 'once') return 0n
  const [, count = '1', unit = ''] = /^([1-9]\d{0,20})? ?([a-z]+)$/.exec(written) ?? []
  const length = UNITS.find(([name]) => name.test(unit))?.[1]
  if (!length)
    throw badInput(
      `${what} is not a period: ${quote(text)}.`,
      'Give day, week, month or never, or one as in 90min, 12h or 14d.',
    )
  const minutes = BigInt(count) * length
  if (minutes <= MOST_MINUTES) return minutes
  throw badInput(`${what} is longer than the module can keep: ${quote(text)}.`, 'The most is 65535min, about 45 days.')
}
