import { type Address, type Hex, hashTypedData, isAddress, type TypedDataDefinition } from 'viem'
import { arrayOf, readParameters } from '../abi/entries.js'
import { badInput, quote } from '../errors.js'
import { isObject } from '../is-object.js'
import { parseScalar } from './abi-values.js'

const IDENTIFIER = /^[A-Za-z_$][\w$:]{0,100}$/
const DOMAIN_FIELDS = {
  name: 'string',
  version: 'string',
  chainId: 'uint256',
  verifyingContract: 'address',
  salt: 'bytes32',
}

export type TypedValue = string | bigint | boolean | readonly TypedValue[] | TypedObject
export interface TypedObject {
  readonly [field: string]: TypedValue | undefined
}

/** EIP-712 data with only what is signed in it. A field that its type does not list is dropped, and so never shown. */
export interface TypedData {
  types: Record<string, { name: string; type: string }[]>
  primaryType: string
  domain: TypedObject
  message: TypedObject
}

export const addressIn = (value: TypedValue | undefined): Address | undefined =>
  typeof value === 'string' && isAddress(value) ? value : undefined

export const uintIn = (value: TypedValue | undefined): bigint | undefined =>
  typeof value === 'bigint' ? value : undefined

export function readTypedData(json: unknown, source: string): TypedData {
  const refuse = (problem: string): Error =>
    badInput(`${source} is not EIP-712 data: ${problem}.`, 'It needs types, primaryType, domain and message.')
  if (!isObject(json) || !isObject(json.types) || !isObject(json.domain) || !isObject(json.message))
    throw refuse('a part is missing')
  const given = json.domain
  const inferred = Object.entries(DOMAIN_FIELDS).flatMap(([name, type]) =>
    given[name] === undefined || given[name] === null ? [] : [{ name, type }],
  )
  const types = new Map<string, TypedData['types'][string]>()
  for (const [name, fields] of Object.entries({ EIP712Domain: inferred, ...json.types })) {
    const isSound =
      IDENTIFIER.test(name) && name !== '__proto__' && !readParameters([{ type: name }]) && Array.isArray(fields)
    const members = (isSound ? (fields as unknown[]) : [])
      .filter(isObject)
      .map((field) => ({ name: String(field.name), type: String(field.type) }))
    const names = new Set(
      members.map((member) => member.name).filter((member) => /^[^(),]{1,200}$/.test(member) && member !== '__proto__'),
    )
    if (!isSound || names.size !== fields.length) throw refuse(`the type ${quote(name)} is malformed`)
    types.set(name, members)
  }
  const used = new Set([...types.values()].flat().map(({ type }) => type.replace(/\[.*/, '')))
  const roots = [...types.keys()].filter((name) => name !== 'EIP712Domain' && !used.has(name))
  const primaryType = json.primaryType ?? (roots.length === 1 ? roots[0] : undefined)
  if (typeof primaryType !== 'string' || !types.has(primaryType))
    throw refuse('its primaryType is not one of its types')

  function read(type: string, value: unknown, path: string): TypedValue {
    const [array, fields] = [type.endsWith(']') ? arrayOf({ type }) : undefined, types.get(type)]
    if (array) {
      if (!Array.isArray(value) || value.length !== (array.length ?? value.length))
        throw refuse(`${path} is not a ${type}`)
      return value.map((item: unknown, index) => read(array.element.type, item, `${path}[${index}]`))
    }
    if (fields) {
      if (!isObject(value)) throw refuse(`${path} is not a ${type}`)
      return Object.fromEntries(
        fields.map((field) => [
          field.name,
          read(field.type, Object.hasOwn(value, field.name) ? value[field.name] : undefined, `${path}.${field.name}`),
        ]),
      )
    }
    if (readParameters([{ type }])?.[0]?.type !== type) throw refuse(`${path} has the unknown type ${quote(type)}`)
    return parseScalar({ type }, value, `${path} in ${source}`)
  }
  const domain = read('EIP712Domain', json.domain, 'domain') as TypedObject
  const message = (primaryType === 'EIP712Domain' ? {} : read(primaryType, json.message, 'message')) as TypedObject
  return { types: Object.fromEntries(types), primaryType, domain, message }
}

/** EIP-712's `encodeType`: the primary type, then those that it uses in the order of their names. */
export function encodeType({ types, primaryType }: TypedData): string {
  const used = new Set([primaryType])
  for (const name of used) {
    const members = (types[name] ?? []).map(({ type }) => type.replace(/\[.*/, ''))
    for (const member of members) if (Object.hasOwn(types, member)) used.add(member)
  }
  const [, ...others] = used
  const encode = (name: string): string =>
    `${name}(${(types[name] ?? []).map((field) => `${field.type} ${field.name}`).join(',')})`
  return [primaryType, ...others.sort()].map(encode).join('')
}

export const hashOfTypedData = (data: TypedData): Hex => hashTypedData(data as unknown as TypedDataDefinition)
