import { quote } from '../errors.js'
import { isObject } from '../is-object.js'
import { harmless } from '../view/harmless.js'
import type { Field, Group, Operand, Style } from './descriptor.js'
import type { JsonObject, JsonReader } from './json-reader.js'

/** In one format, those of its groups included. */
const MOST_FIELDS = 200
const MOST_GROUP_DEPTH = 8
const MOST_PARAMETERS = 32

function readStyle(reader: JsonReader, format: unknown, params: JsonObject, field: string): Style {
  const what = (name: string): string => `${name} of ${field}`
  const operand = (name: string): Operand | undefined => reader.operand(params[`${name}Path`], params[name], what(name))
  switch (format) {
    case 'raw':
    case 'amount':
    case 'duration':
      return { format }
    // Chains and addresses are never shown by a name alone.
    case 'chainId':
    case 'interoperableAddressName':
      return { format: 'raw' }
    case 'tokenTicker':
    case 'addressName':
      return { format: 'addressName', senderAddresses: reader.constants(params.senderAddress, what('senderAddress')) }
    case 'date':
      if (params.encoding === 'timestamp' || params.encoding === 'blockheight') return { format: params.encoding }
      throw reader.refuse(`${what('encoding')} is neither timestamp nor blockheight`)
    case 'nftName':
      return { format, collection: operand('collection') }
    case 'enum':
      return { format, names: reader.object(reader.resolve(params.$ref ?? null, what('$ref')), what('$ref')) }
    case 'unit':
      return {
        format,
        base: harmless(String(reader.constant(params.base ?? '', what('base')))).slice(0, 32),
        decimals: reader.decimals(params.decimals, what('decimals')),
        hasPrefix: params.prefix === true,
      }
    case 'tokenAmount':
      return {
        format,
        token: operand('token'),
        chainId: operand('chainId'),
        coinAddresses: reader.constants(params.nativeCurrencyAddress, what('nativeCurrencyAddress')),
        threshold: reader.integer(params.threshold, what('threshold')),
        message: reader.text(params.message, what('message'), 60) ?? 'Unlimited',
      }
    case 'calldata':
      return {
        format,
        callee: operand('callee'),
        selector: operand('selector'),
        amount: operand('amount'),
        spender: operand('spender'),
        chainId: operand('chainId'),
      }
    default:
      throw reader.refuse(`${field} has the unknown format ${quote(reader.text(format, what('the format'), 40) ?? '')}`)
  }
}

function readVisibility(
  reader: JsonReader,
  visible: unknown,
  what: string,
): Pick<Field, 'isHidden' | 'ifNotIn' | 'mustMatch'> {
  if (visible === 'always' || visible === 'optional' || visible === 'never') return { isHidden: visible === 'never' }
  if (isObject(visible) && visible.mustMatch)
    return { isHidden: true, mustMatch: reader.constants(visible.mustMatch, what) }
  if (isObject(visible) && visible.ifNotIn) return { isHidden: false, ifNotIn: reader.constants(visible.ifNotIn, what) }
  throw reader.refuse(`${what} has an unknown rule for "visible"`)
}

function readField(reader: JsonReader, own: JsonObject, what: string): Field {
  const definition = reader.object(reader.resolve(own.$ref, what), `the definition of ${what}`)
  const get = (key: string): unknown => own[key] ?? definition[key]
  if (get('encryption') !== undefined) throw reader.refuse(`${what} is encrypted, which is not supported`)
  const [shared = {}, overrides = {}] = [definition, own].map(({ params }) =>
    reader.object(params, `params of ${what}`),
  )
  const params = { ...shared, ...overrides }
  if (Object.keys(params).length > MOST_PARAMETERS) throw reader.refuse(`${what} has too many params`)
  const located = own.path === undefined && own.value === undefined ? definition : own
  const operand = reader.operand(located.path, located.value, what)
  if (!operand) throw reader.refuse(`${what} has neither a path nor a value`)
  return {
    label: reader.text(get('label'), `the label of ${what}`, 60) || ('path' in operand ? operand.path.text : 'Note'),
    operand,
    style: readStyle(reader, get('format') ?? 'raw', params, what),
    ...readVisibility(reader, get('visible') ?? 'always', what),
  }
}

/** The fields of one format. `key` names it in a refusal. */
export function readFields(reader: JsonReader, json: unknown, key: string): (Field | Group)[] {
  let count = 0
  function readList(list: unknown, depth: number): (Field | Group)[] {
    if (depth > MOST_GROUP_DEPTH) throw reader.refuse(`the groups of ${key} nest more than ${MOST_GROUP_DEPTH} deep`)
    return reader.list(list, `"fields" of ${key}`, MOST_FIELDS).map((item) => {
      if (++count > MOST_FIELDS) throw reader.refuse(`${key} has more than ${MOST_FIELDS} fields`)
      const what = `field ${count} of ${key}`
      const field = reader.object(item, what)
      if (field.fields === undefined) return readField(reader, field, what)
      const path = field.path === undefined ? undefined : reader.path(field.path, what)
      return { path, fields: readList(field.fields, depth + 1) }
    })
  }
  return readList(json, 0)
}
