import { type AbiParameter, type Address, encodeAbiParameters, type Hex, hexToString } from 'viem'
import { withChecksum } from './checksum.js'
import { type AbiEntry, arrayOf, componentsOf } from './entries.js'

/** Integers are always `bigint`, and tuples are arrays. */
export type AbiValue = string | bigint | boolean | readonly AbiValue[]

export interface Decoding {
  entry: AbiEntry
  args: readonly AbiValue[]
  /** Whether the arguments encode back to the very same bytes. */
  exact: boolean
}

/** A function, and calldata that it is said to have made. */
export interface MethodUse {
  entry: AbiEntry
  data: Hex
}

function isDynamic(parameter: AbiParameter): boolean {
  const array = arrayOf(parameter)
  if (array) return array.length === undefined || isDynamic(array.element)
  return parameter.type === 'bytes' || parameter.type === 'string' || componentsOf(parameter).some(isDynamic)
}

function headSize(parameter: AbiParameter): number {
  if (isDynamic(parameter)) return 32
  const array = arrayOf(parameter)
  if (array) return (array.length ?? 0) * headSize(array.element)
  return parameter.type === 'tuple'
    ? componentsOf(parameter).reduce((sum, component) => sum + headSize(component), 0)
    : 32
}

/**
 * Reads arguments as the most lenient contract would: missing bytes are zeros, and stray high bits are dropped.
 * A strict decoder would refuse such calldata, and so hide a call that the chain still makes.
 */
export function readArguments(
  parameters: readonly AbiParameter[],
  digits: string,
  spell: (lowerCase: Address) => Address = withChecksum,
): AbiValue[] {
  // Offsets can point many values at the same bytes, so what is read is counted.
  let allowance = 2 * digits.length + 8192
  function read(offset: number, length: number): string {
    allowance -= 2 * length
    if (allowance < 0) throw new RangeError('The arguments are larger than their encoding.')
    return digits.slice(2 * offset, 2 * (offset + length)).padEnd(2 * length, '0')
  }
  const wordAt = (offset: number): bigint => BigInt(`0x${read(offset, 32)}`)

  function sequence(count: number, parameterAt: (index: number) => AbiParameter, start: number): AbiValue[] {
    const values: AbiValue[] = []
    for (let head = start; values.length < count; ) {
      const parameter = parameterAt(values.length)
      values.push(value(parameter, isDynamic(parameter) ? start + Number(wordAt(head)) : head))
      head += headSize(parameter)
    }
    return values
  }
  const tuple = (members: readonly AbiParameter[], start: number): AbiValue[] =>
    sequence(members.length, (index) => members[index] as AbiParameter, start)

  function value(parameter: AbiParameter, offset: number): AbiValue {
    const { type } = parameter
    const array = arrayOf(parameter)
    if (array)
      return sequence(array.length ?? Number(wordAt(offset)), () => array.element, array.length ? offset : offset + 32)
    if (type === 'tuple') return tuple(componentsOf(parameter), offset)
    if (type === 'bytes' || type === 'string') {
      const bytes: Hex = `0x${read(offset + 32, Number(wordAt(offset)))}`
      return type === 'bytes' ? bytes : hexToString(bytes)
    }
    if (type === 'address') return spell(`0x${read(offset, 32).slice(24)}`)
    if (type === 'bool') return wordAt(offset) !== 0n
    const size = Number(type.replace(/\D/g, ''))
    if (type.startsWith('bytes')) return `0x${read(offset, 32).slice(0, 2 * size)}`
    return type.startsWith('u') ? BigInt.asUintN(size, wordAt(offset)) : BigInt.asIntN(size, wordAt(offset))
  }
  return tuple(parameters, 0)
}

export const encodeCall = ({ selector, inputs }: AbiEntry, args: readonly AbiValue[]): Hex =>
  `${selector}${encodeAbiParameters(inputs, args).slice(2)}`

/** The first entry that fits exactly, or else the first that fits at all. It never throws. */
export function decodeCall(entries: readonly AbiEntry[], data: Hex): Decoding | undefined {
  let loose: Decoding | undefined
  for (const entry of entries) {
    if (!data.startsWith(entry.selector)) continue
    try {
      const args = readArguments(entry.inputs, data.slice(10))
      // In lower case, because the encoder would otherwise hash each address again to check it.
      const plain = readArguments(entry.inputs, data.slice(10), (address) => address)
      if (encodeCall(entry, plain) === data) return { entry, args, exact: true }
      loose ??= { entry, args, exact: false }
    } catch {
      // This entry does not fit.
    }
  }
  return loose
}
