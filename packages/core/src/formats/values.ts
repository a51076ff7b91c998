import type { Address, Hex } from 'viem'
import { withChecksum } from '../abi/checksum.js'
import { badInput, quote, unlessThrows } from '../errors.js'
import type { Operation } from '../safe/transaction.js'
import { releaseOf } from '../safe/versions.js'

// In each parser, `what` names the flag or field, and starts the error's sentence.

const MAX_UINT256 = 2n ** 256n - 1n

/** The text of a value from a flag or a JSON file. Numbers are exact, because `parseJson` keeps the others as text. */
export function textOf(value: unknown, what: string): string {
  if (typeof value === 'string') return value.trim()
  if (typeof value === 'number' && Number.isSafeInteger(value)) return String(value)
  const problem = value === undefined || value === null ? 'is missing' : 'is not text or a whole number'
  throw badInput(`${what} ${problem}.`, 'Correct it and try again.')
}

export const looksLikeAddress = (text: string): boolean => /^0x[0-9a-f]{40}$/i.test(text)

/** An address in one case is taken as it is. One in mixed case must have the right checksum. */
export function parseAddress(value: unknown, what: string): Address {
  const text = textOf(value, what)
  if (!looksLikeAddress(text)) {
    throw badInput(`${what} is not an address: ${quote(text)}.`, 'An address is 0x and 40 hex digits.')
  }
  const digits = text.slice(2)
  const address = withChecksum(`0x${digits.toLowerCase()}`)
  if (digits !== digits.toLowerCase() && digits !== digits.toUpperCase() && digits !== address.slice(2)) {
    throw badInput(
      `${what} has a wrong checksum: ${text}.`,
      'A character may be mistyped. Copy it again from its source.',
    )
  }
  return address
}

export function parseHex(value: unknown, what: string): Hex {
  const text = textOf(value, what)
  if (!/^0x[0-9a-f]*$/i.test(text))
    throw badInput(`${what} is not hex: ${quote(text)}.`, 'Write 0x and then hex digits.')
  if (text.length % 2 !== 0) throw badInput(`${what} has an odd number of hex digits.`, 'It may have been cut off.')
  return text.toLowerCase() as Hex
}

export function parseHash(value: unknown, what: string): Hex {
  const hash = parseHex(value, what)
  if (hash.length !== 66) throw badInput(`${what} is not a 32-byte hash.`, 'A hash is 0x and 64 hex digits.')
  return hash
}

export function inUint256(value: bigint, what: string): bigint {
  if (value > MAX_UINT256) throw badInput(`${what} does not fit in 256 bits.`, 'Give a smaller number.')
  return value
}

export function parseUint(value: unknown, what: string): bigint {
  const text = textOf(value, what).replace(/^(\d{1,100})\.0$/, '$1')
  if (!/^(\d{1,100}|0x[0-9a-f]{1,100})$/i.test(text)) {
    throw badInput(`${what} is not a whole number from zero up: ${quote(text)}.`, 'Write it in plain digits.')
  }
  return inUint256(BigInt(text), what)
}

export function parseChainId(value: unknown, what: string): string {
  const id = parseUint(value, what)
  if (id === 0n || id > Number.MAX_SAFE_INTEGER) throw badInput(`${what} is not a chain id: ${id}.`, 'Ethereum is 1.')
  return id.toString()
}

export function parseOperation(value: unknown, what: string): Operation {
  const text = textOf(value, what)
    .toLowerCase()
    .replace(/^(\d)\.0$/, '$1')
  if (text === '0' || text === 'call') return 0
  if (text === '1' || text === 'delegatecall') return 1
  throw badInput(`${what} is not an operation: ${quote(text)}.`, 'Use 0 or call, or 1 or delegatecall.')
}

export function parseSafeVersion(value: unknown, what: string): string {
  const text = textOf(value, what)
  const release = releaseOf(text)
  if (!release) throw badInput(`${what} is not a Safe version from 1.0.0: ${quote(text)}.`, 'For example, 1.4.1.')
  return release
}

export function parseUrl(text: string, what: string): string {
  const trimmed = text.trim()
  if (/^https?:\/\/\S+$/i.test(trimmed) && unlessThrows(() => new URL(trimmed).hostname)) return trimmed
  // Not quoted: a URL may hold an API key.
  throw badInput(`${what} is not an http or https URL.`, 'Start it with https://.')
}

/** A name that cannot be mistaken for an address. */
export function parseName(text: string, what: string): string {
  const name = text.trim().normalize('NFC')
  if (name === '' || name.length > 64 || /\p{C}/u.test(name) || /^(\S+:)?0x[0-9a-f]{8}/i.test(name)) {
    throw badInput(
      `${what} cannot be a name: ${quote(text)}.`,
      'Use 1 to 64 visible characters that do not look like an address.',
    )
  }
  return name
}

export const sameName = (a: string, b: string): boolean =>
  a.normalize('NFC').toLowerCase() === b.trim().normalize('NFC').toLowerCase()

/** A number where that is exact, as the official CLI writes nonces, and a decimal string beyond. */
export const numberIfExact = (value: bigint): number | string =>
  value <= Number.MAX_SAFE_INTEGER ? Number(value) : value.toString()
