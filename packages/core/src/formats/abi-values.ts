import type { AbiParameter, Address } from 'viem'
import type { AbiValue } from '../abi/decode.js'
import { arrayOf, componentsOf, typeName } from '../abi/entries.js'
import { badInput, quote } from '../errors.js'
import { isObject } from '../is-object.js'
import { parseAmount } from './amounts.js'
import { parseJson } from './json.js'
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

const MAX_DEPTH = 64
const CLOSERS: Record<string, string> = { '[': ']', '(': ')' }

/** Reads a list as people write them: JSON, or with single quotes, no quotes or round brackets. Items stay text. */
function readList(text: string, what: string): unknown {
  const malformed = (): Error => badInput(`${what} is not a well-formed list.`, 'Write it like [1, 2] or ["a", "b"].')
  let index = 0
  function skipSpace(): void {
    while (/\s/.test(text.charAt(index))) index++
  }
  function quoted(mark: string): unknown {
    const start = index++
    while (index < text.length && text[index] !== mark) index += text[index] === '\\' ? 2 : 1
    if (index++ >= text.length) throw malformed()
    const literal = text.slice(start, index)
    return mark === '"' ? parseJson(literal, what) : literal.slice(1, -1).replace(/\\(['\\])/g, '$1')
  }
  function item(depth: number): unknown {
    skipSpace()
    const first = text.charAt(index)
    if (first === '"' || first === "'") return quoted(first)
    const closer = CLOSERS[first]
    if (!closer) {
      const start = index
      while (index < text.length && !',[]()'.includes(text.charAt(index))) index++
      if (index === start) throw malformed()
      return text.slice(start, index).trim()
    }
    if (depth === MAX_DEPTH) throw malformed()
    const items: unknown[] = []
    index++
    for (skipSpace(); text[index] !== closer; skipSpace()) {
      if (items.length > 0 && text[index++] !== ',') throw malformed()
      items.push(item(depth + 1))
    }
    index++
    return items
  }
  const list = item(0)
  skipSpace()
  if (index < text.length || !Array.isArray(list)) throw malformed()
  return list
}

export type AddressReader = (text: string, what: string) => Address

/** One argument, from text or from JSON. The same rules hold at every depth. */
export function parseArgument(
  parameter: AbiParameter,
  value: unknown,
  what: string,
  readAddress: AddressReader = parseAddress,
): AbiValue {
  const [array, members] = [arrayOf(parameter), componentsOf(parameter)]
  if (!array && parameter.type !== 'tuple') {
    // Numbers often come in a second pair of quotes.
    const bare =
      typeof value === 'string' && parameter.type !== 'string' ? value.trim().replace(/^(["'])(.*)\1$/, '$2') : value
    return parameter.type === 'address' ? readAddress(textOf(bare, what), what) : parseScalar(parameter, bare, what)
  }
  const text = typeof value === 'string' ? value.trim() : undefined
  const given = text === undefined ? value : /^[[\s]*\{/.test(text) ? parseJson(text, what) : readList(text, what)
  const isKeyed = !array && isObject(given) && Object.keys(given).length === members.length
  const items = isKeyed ? members.map(({ name }) => given[name ?? '']) : given
  const length = array ? array.length : members.length
  if (!Array.isArray(items) || items.length !== (length ?? items.length)) {
    throw badInput(
      `${what} is ${value === undefined ? 'missing' : `not a list${length === undefined ? '' : ` of ${length}`}`}.`,
      `Its type is ${typeName(parameter)}.`,
    )
  }
  return items.map((item: unknown, index) => {
    const member = array?.element ?? (members[index] as AbiParameter)
    const path = !array && member.name ? `${what}.${member.name}` : `${what}[${index}]`
    return parseArgument(member, item, path, readAddress)
  })
}
