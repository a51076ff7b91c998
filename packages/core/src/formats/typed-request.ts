import type { TypedRequest, TypedStruct } from '../safe/transaction.js'

const typeOf = ({ fields }: TypedStruct): { name: string; type: string }[] =>
  fields.map(({ name, type }) => ({ name, type }))

const valuesOf = ({ fields }: TypedStruct): Record<string, string | number> =>
  Object.fromEntries(fields.map(({ name, value }) => [name, typeof value === 'bigint' ? value.toString() : value]))

/**
 * EIP-712's JSON, as wallets take it. Without `EIP712Domain` MetaMask signs another hash with no error, and it refuses
 * any further key.
 */
export const writeTypedRequest = ({ domain, message }: TypedRequest): Record<string, unknown> => ({
  types: { EIP712Domain: typeOf(domain), [message.name]: typeOf(message) },
  primaryType: message.name,
  domain: valuesOf(domain),
  message: valuesOf(message),
})
