import { badInput, quote } from '../errors.js'
import { inUint256, parseUint } from './values.js'

const UNIT_DECIMALS: Record<string, number> = { wei: 0, gwei: 9, ether: 18, eth: 18 }

/**
 * Scales a decimal number, which may have an exponent, to base units. `onExcess` is the hint with which to refuse
 * decimals that do not fit, or a function to tell when they are rounded down instead.
 */
export function parseAmount(
  text: string,
  decimals: number,
  what: string,
  onExcess: string | (() => void) = 'Nothing is rounded: give the exact amount.',
): bigint {
  const match = /^(?=\.?\d)(\d{0,100})(?:\.(\d{0,100}))?(?:e([+-]?\d{1,3}))?$/i.exec(text.trim())
  if (!match) {
    throw badInput(`${what} is not an amount: ${quote(text)}.`, 'Write it like 1500.25, with no sign or separators.')
  }
  const [, whole = '', fraction = '', exponent = '0'] = match
  const digits = BigInt(whole + fraction)
  const shift = decimals + Number(exponent) - fraction.length
  if (shift >= 0) return inUint256(digits * 10n ** BigInt(shift), what)
  const divisor = 10n ** BigInt(-shift)
  if (digits % divisor !== 0n) {
    const problem = decimals === 0 ? 'is not a whole number' : `has more than ${decimals} decimals`
    if (typeof onExcess === 'string') throw badInput(`${what} ${problem}: ${quote(text)}.`, onExcess)
    onExcess()
  }
  return inUint256(digits / divisor, what)
}

/** Wei, unless it has a unit. */
export function parseValue(text: string, what: string): bigint {
  if (/^\s*0x/i.test(text)) return parseUint(text, what)
  const [, number = text, unit] = /^(.{1,250}?)\s*(gwei|wei|ether|eth)$/i.exec(text.trim()) ?? []
  if (unit === undefined && /^\d*\.\d*$/.test(text.trim())) {
    throw badInput(
      `${what} is in wei, which has no fractions: ${quote(text)}.`,
      `Add a unit, as in ${text.trim()}ether.`,
    )
  }
  return parseAmount(number, UNIT_DECIMALS[unit?.toLowerCase() ?? 'wei'] ?? 0, what)
}
