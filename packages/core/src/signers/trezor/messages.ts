import { concatBytes, type Hex, hexToBytes, numberToBytes, stringToBytes } from 'viem'
import { pathIndexes } from '../../formats/derivation-path.js'
import type { EthereumTransaction } from '../../network/fees.js'
import type { TypedField, TypedHashes, TypedRequest } from '../../safe/transaction.js'
import { garbled } from './failures.js'
import { encodeFields, type Fields, type ReadFields } from './protobuf.js'

/** Each message's number, under Trezor's name for it. */
export const TYPE = {
  Initialize: 0,
  Failure: 3,
  Features: 17,
  PinMatrixRequest: 18,
  PinMatrixAck: 19,
  Cancel: 20,
  ButtonRequest: 26,
  ButtonAck: 27,
  PassphraseRequest: 41,
  PassphraseAck: 42,
  EthereumGetAddress: 56,
  EthereumAddress: 57,
  EthereumSignTx: 58,
  EthereumTxRequest: 59,
  EthereumTxAck: 60,
  EthereumSignTxEIP1559: 452,
  EthereumSignTypedData: 464,
  EthereumTypedDataStructRequest: 465,
  EthereumTypedDataStructAck: 466,
  EthereumTypedDataValueRequest: 467,
  EthereumTypedDataValueAck: 468,
  EthereumTypedDataSignature: 469,
  EthereumSignTypedHash: 470,
} as const

export interface Message {
  type: number
  payload: Uint8Array
}

export const message = (name: keyof typeof TYPE, fields: Fields = {}): Message => ({
  type: TYPE[name],
  payload: encodeFields(fields),
})

export const getAddress = (path: string, isShown: boolean): Message =>
  message('EthereumGetAddress', { 1: pathIndexes(path), 2: isShown || undefined })

export const signTypedHash = (path: string, { domainHash, messageHash }: TypedHashes): Message =>
  message('EthereumSignTypedHash', { 1: pathIndexes(path), 2: hexToBytes(domainHash), 3: hexToBytes(messageHash) })

/** Only with field 5 does the device show the message hash, which it first checks against its own. */
export const signTypedData = (path: string, primaryType: string, { messageHash }: TypedHashes): Message =>
  message('EthereumSignTypedData', { 1: pathIndexes(path), 2: primaryType, 5: hexToBytes(messageHash) })

/** The data type, and the size in bytes of one that has several. */
const MEMBER_TYPES: Record<TypedField['type'], Fields> = {
  uint8: { 1: 1, 2: 1 },
  uint256: { 1: 1, 2: 32 },
  bytes: { 1: 3 },
  bytes32: { 1: 3, 2: 32 },
  string: { 1: 4 },
  address: { 1: 6 },
}

export function structAck({ domain, message: body }: TypedRequest, asked: ReadFields): Message {
  const struct = [domain, body].find(({ name }) => name === asked.text(1))
  if (!struct) throw garbled()
  const members = struct.fields.map(({ name, type }) => encodeFields({ 1: encodeFields(MEMBER_TYPES[type]), 2: name }))
  return message('EthereumTypedDataStructAck', { 1: members })
}

export function valueBytes({ type, value }: TypedField): Uint8Array {
  if (typeof value !== 'string') return numberToBytes(value, { size: type === 'uint8' ? 1 : 32 })
  return type === 'string' ? stringToBytes(value) : hexToBytes(value as Hex)
}

export function valueAck({ domain, message: body }: TypedRequest, asked: ReadFields): Message {
  const [root = -1, index = -1, deeper] = asked.numbers(1)
  const field = [domain, body][root]?.fields[index]
  if (!field || deeper !== undefined) throw garbled()
  return message('EthereumTypedDataValueAck', { 1: valueBytes(field) })
}

export const FIRST_DATA_BYTES = 1024

const shortest = (amount: bigint | number): Uint8Array => (amount > 0 ? numberToBytes(amount) : new Uint8Array())

export function signTransaction(path: string, transaction: EthereumTransaction): Message {
  const { to, chainId } = transaction
  const data = hexToBytes(transaction.data)
  const [nonce, gas, value] = [transaction.nonce, transaction.gas, transaction.value].map(shortest)
  const [start, first] = [{ 1: pathIndexes(path), 2: nonce }, data.subarray(0, FIRST_DATA_BYTES)]
  if (transaction.type === 'legacy') {
    const fees = { 3: shortest(transaction.gasPrice), 4: gas }
    return message('EthereumSignTx', { ...start, ...fees, 6: value, 7: first, 8: data.length, 9: chainId, 11: to })
  }
  const fees = { 3: shortest(transaction.maxFeePerGas), 4: shortest(transaction.maxPriorityFeePerGas), 5: gas }
  return message('EthereumSignTxEIP1559', { ...start, ...fees, 6: to, 7: value, 8: first, 9: data.length, 10: chainId })
}

/** `r ‖ s`, from the last reply to a transaction. */
export function transactionSignature(reply: ReadFields): Uint8Array {
  const halves = [reply.bytes(3), reply.bytes(4)]
  if (halves.some(({ length }) => length === 0 || length > 32)) throw garbled()
  return concatBytes(halves.flatMap((half) => [new Uint8Array(32 - half.length), half]))
}
