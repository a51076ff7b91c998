import type { AbiParameter } from 'viem'
import type { AbiValue } from '../abi/decode.js'
import { badInput, quote } from '../errors.js'
import { parseAmount } from './amounts.js'
import { parseAddress, parseHex, textOf } from './values.js'

function parseInteger(value: unknown, type: string, what: string): bigint {
  const text = textOf(value, what)
  const [, sign, digits = ''] = /^(-?)(.*)$/s.exec(text) ?? []
  // Never hex without 0x: "1e18" is a power of ten, and "ff" is a mistake. "1.000" could be a thousand.
  const isHex = /^0x[0-9a-f]{1,100}$/i.test(digits)
  if (!isHex && !/^(\d+(\.0)?|\d+(\.\d+)?e\+?\d+)$/i.test(digits))
    throw badInput(`${what} is not a whole number: ${quote(text)}.`, 'Write plain digits, 1e18, or hex with 0x.')
  const number = (isHex ? BigInt(digits) : parseAmount(digits, 0, what)) * (sign ? -1n : 1n)
  const bits = Number(type.replace(/\D/g, ''))
  if (number !== (type.startsWith('u') ? BigInt.asUintN(bits, number) : BigInt.asIntN(bits, number))) {
    throw badInput(
      `${what} does not fit in ${type}: ${quote(text)}.`,
      'Check the value, and its place among the arguments.',
    )
  }
  return number
}

/** One value that is neither an array nor a tuple, from JSON or text. Nothing is guessed. */
export function parseScalar({ type }: Pick<AbiParameter, 'type'>, value: unknown, what: string): AbiValue {
  if (type === 'address') return parseAddress(value, what)
  if (type === 'string') return typeof value === 'string' ? value : textOf(value, what)
  if (type === 'bool') {
    const text = typeof value === 'boolean' ? String(value) : textOf(value, what).toLowerCase()
    if (!['true', 'false', '1', '0'].includes(text))
      throw badInput(`${what} is not true or false: ${quote(text)}.`, 'Write true, false, 1 or 0.')
    return text === 'true' || text === '1'
  }
  if (!type.startsWith('bytes')) return parseInteger(value, type, what)
  const bytes = parseHex(value, what)
  const size = Number(type.slice(5))
  if (size > 0 && bytes.length !== 2 + 2 * size)
    throw badInput(
      `${what} has ${bytes.length / 2 - 1} bytes, and ${type} takes ${size}.`,
      'Nothing is padded or cut unasked.',
    )
  return bytes
}
