import { formatAmount } from '../view/amounts.js'

const UNITS = [
  ['day', 86_400n],
  ['hour', 3_600n],
  ['minute', 60n],
] as const

/** In the largest unit that is exact, as in "3 days". */
export function duration(seconds: bigint): string {
  const [unit, size] = UNITS.find(([, length]) => seconds > 0n && seconds % length === 0n) ?? ['second', 1n]
  return `${formatAmount(seconds / size, 0)} ${unit}${seconds === size ? '' : 's'}`
}

/** As in "every day" and "every 7 days". */
export const every = (seconds: bigint): string => `every ${duration(seconds).replace(/^1 /, '')}`
