import { type AbiFunction, type AbiParameter, type Hex, parseAbiItem, toFunctionSelector } from 'viem'
import { badInput, quote } from '../errors.js'
import { isObject } from '../is-object.js'

const SCALAR = /^(address|bool|string|bytes([1-9]|[12]\d|3[0-2])?|u?int(\d{1,3}))$/
const NAME = /^[\w$]{0,100}$/

/** A function or a custom error. They share the form of their selectors and arguments. */
export interface AbiEntry {
  kind: 'function' | 'error'
  name: string
  inputs: readonly AbiParameter[]
  /** As in `transfer(address,uint256)`. */
  signature: string
  selector: Hex
  mutability?: AbiFunction['stateMutability']
}

export const componentsOf = (parameter: AbiParameter): readonly AbiParameter[] =>
  'components' in parameter ? parameter.components : []

/** The element and the fixed length of an array type. `undefined` for any other type. */
export function arrayOf(parameter: AbiParameter): { element: AbiParameter; length?: number } | undefined {
  const open = parameter.type.lastIndexOf('[')
  if (open < 0) return undefined
  const length = parameter.type.slice(open + 1, -1)
  return {
    element: { ...parameter, type: parameter.type.slice(0, open) },
    length: length === '' ? undefined : Number(length),
  }
}

export const typeName = (parameter: AbiParameter): string =>
  parameter.type.replace(/^tuple/, () => `(${componentsOf(parameter).map(typeName).join(',')})`)

/** `undefined` if any type is not one of the ABI's. */
export function readParameters(list: unknown): AbiParameter[] | undefined {
  if (!Array.isArray(list)) return undefined
  const parameters = list.map((item: unknown): AbiParameter | undefined => {
    if (!isObject(item) || typeof item.type !== 'string') return undefined
    const name = typeof item.name === 'string' && NAME.test(item.name) ? item.name : ''
    const [, written, dimensions] = /^(\w+)((?:\[(?:[1-9]\d{0,8})?\]){0,8})$/.exec(item.type.trim()) ?? []
    const base = written?.replace(/^u?int$/, '$&256') ?? ''
    const components = base === 'tuple' ? readParameters(item.components) : undefined
    if (components?.length) return { name, type: base + dimensions, components }
    const scalar = SCALAR.exec(base)
    const bits = Number(scalar?.[3] ?? 8)
    return scalar && bits % 8 === 0 && bits > 0 && bits <= 256 ? { name, type: base + dimensions } : undefined
  })
  return parameters.every((parameter) => parameter !== undefined) ? parameters : undefined
}

export function readEntry(item: unknown): AbiEntry | undefined {
  if (typeof item === 'string') {
    try {
      return readEntry(
        parseAbiItem(/^\s*(function|error|event)\s/.test(item) ? item.trim() : `function ${item.trim()}`),
      )
    } catch {
      return undefined
    }
  }
  if (!isObject(item) || typeof item.name !== 'string' || item.name === '' || !NAME.test(item.name)) return undefined
  const [kind, inputs] = [item.type ?? 'function', readParameters(item.inputs ?? [])]
  if (!inputs || (kind !== 'function' && kind !== 'error')) return undefined
  const signature = `${item.name}(${inputs.map(typeName).join(',')})`
  const mutability = (['pure', 'view', 'nonpayable', 'payable'] as const).find(
    (known) => known === item.stateMutability,
  )
  return { kind, name: item.name, inputs, signature, selector: toFunctionSelector(signature), mutability }
}

export function parseSignature(text: string): AbiEntry {
  const entry = readEntry(text)
  if (entry?.kind !== 'function')
    throw badInput(`${quote(text)} is not a function signature.`, 'Write it like "transfer(address,uint256)".')
  return entry
}
