import { formatAmount } from '../view/amounts.js'
import type { UnitStyle } from './descriptor.js'

// Numbers as the registry's test cases spell them. None is rounded.

const SI_PREFIXES = ['', 'k', 'M', 'G', 'T', 'P', 'E']
/** The end of the year 9999. Later ones mean "never", and are shown as the numbers that they are. */
const LAST_TIMESTAMP = 253_402_300_799n

export const decimal = (amount: bigint, decimals: number): string => formatAmount(amount, decimals).replaceAll(',', '')

export function inUnit(number: bigint, { base, decimals, hasPrefix }: UnitStyle): string {
  const wholeDigits = (number < 0n ? -number : number).toString().length - decimals
  const thousands = hasPrefix ? Math.min(Math.max(Math.floor((wholeDigits - 1) / 3), 0), SI_PREFIXES.length - 1) : 0
  return `${decimal(number, decimals + 3 * thousands)}${SI_PREFIXES[thousands]}${base}`
}

export const asDate = (seconds: bigint): string | undefined =>
  seconds < 0n || seconds > LAST_TIMESTAMP
    ? undefined
    : new Date(Number(seconds) * 1000).toISOString().replace('T', ' ').replace('.000', '')

export const asDuration = (seconds: bigint): string | undefined =>
  seconds < 0n
    ? undefined
    : [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => `${part}`.padStart(2, '0')).join(':')
