import type { AbiParameter, Address, Hex } from 'viem'
import { withChecksum } from '../abi/checksum.js'
import type { AbiValue } from '../abi/decode.js'
import { arrayOf, componentsOf } from '../abi/entries.js'
import type { TypedData, TypedObject, TypedValue } from '../formats/typed-data.js'
import type { Constant } from './descriptor.js'

// The arguments of a call and the members of a message as one kind of tree. A value's type is the declared one, never
// guessed from its looks.

export interface Leaf {
  kind: 'leaf'
  type: string
  value: string | bigint | boolean
  /** If it is a slice: of what, and which bytes. */
  cut?: { whole: Leaf; start: number; end: number }
}

export type DataNode =
  Leaf | { kind: 'list'; items: DataNode[] } | { kind: 'struct'; members: [name: string, node: DataNode][] }

export const leaf = (type: string, value: Leaf['value']): Leaf => ({ kind: 'leaf', type, value })

function abiNode(parameter: AbiParameter, value: AbiValue): DataNode {
  if (typeof value !== 'object') return leaf(parameter.type, value)
  const element = arrayOf(parameter)?.element
  if (!element) return treeOfArguments(componentsOf(parameter), value)
  return { kind: 'list', items: value.map((item) => abiNode(element, item)) }
}

export const treeOfArguments = (inputs: readonly AbiParameter[], args: readonly AbiValue[]): DataNode => ({
  kind: 'struct',
  members: inputs.map((input, index) => [input.name || `[${index}]`, abiNode(input, args[index] as AbiValue)]),
})

export function treeOfTyped(types: TypedData['types'], type: string, value: TypedValue): DataNode {
  if (typeof value !== 'object') return leaf(type, value)
  const element = arrayOf({ type })?.element.type
  if (element) return { kind: 'list', items: (value as TypedValue[]).map((item) => treeOfTyped(types, element, item)) }
  const members = (types[type] ?? []).map(({ name, type: inner }): [string, DataNode] => [
    name,
    treeOfTyped(types, inner, (value as TypedObject)[name] ?? {}),
  ])
  return { kind: 'struct', members }
}

export const memberOf = (node: DataNode, name: string): DataNode | undefined =>
  node.kind === 'struct' ? node.members.find(([each]) => each === name)?.[1] : undefined

/** A descriptor's constant has no declared type. */
export function leafOfConstant(constant: Constant): Leaf {
  if (typeof constant === 'boolean') return leaf('bool', constant)
  const text = String(constant)
  if (/^0x[0-9a-f]{40}$/i.test(text)) return leaf('address', withChecksum(text.toLowerCase() as Address))
  if (/^0x([0-9a-f]{2})*$/i.test(text)) return leaf('bytes', text.toLowerCase())
  return /^\d{1,78}$/.test(text) ? leaf('uint256', BigInt(text)) : leaf('string', text)
}

export const isBytes = (node: Leaf): node is Leaf & { value: Hex } => node.type.startsWith('bytes')

/** The hex digits that a slice cuts from. An integer is a whole word. */
export function digitsOf({ type, value }: Leaf): string | undefined {
  if (typeof value === 'bigint') return BigInt.asUintN(256, value).toString(16).padStart(64, '0')
  return typeof value === 'string' && type !== 'string' ? value.slice(2) : undefined
}

export function integerOf(node: Leaf): bigint | undefined {
  if (typeof node.value === 'bigint') return node.value
  return isBytes(node) && node.value.length > 2 && node.value.length <= 66 ? BigInt(node.value) : undefined
}

/** An address, 20 bytes, or the end of a word. */
export function addressOf(node: Leaf): Address | undefined {
  const digits = digitsOf(node)
  if (digits?.length !== 40 && digits?.length !== 64) return undefined
  return withChecksum(`0x${digits.slice(-40).toLowerCase()}`)
}

export function equals({ type, value }: Leaf, constant: Constant): boolean {
  const text = String(constant)
  if (typeof value === 'bigint') return /^(-?\d{1,78}|0x[0-9a-f]{1,64})$/i.test(text) && BigInt(text) === value
  if (typeof value === 'boolean' || type === 'string') return String(value) === text
  return value.length === text.length && value.toLowerCase() === text.toLowerCase()
}
