import { concatBytes, type Hex, hexToBytes, numberToBytes, size, toRlp } from 'viem'
import { pathIndexes } from '../../formats/derivation-path.js'
import { utf8 } from '../../formats/text.js'
import type { TypedField, TypedHashes, TypedRequest, TypedStruct } from '../../safe/transaction.js'

// Ledger's own library is not used: it calls Ledger's servers by default, and cuts the tail off some values.

const MAX_DATA = 255
const INS = {
  address: 0x02,
  transaction: 0x04,
  configuration: 0x06,
  signTyped: 0x0c,
  defineStruct: 0x1a,
  fillStruct: 0x1c,
}

const apdu = (instruction: number, p1: number, p2: number, data: Uint8Array = new Uint8Array()): Uint8Array =>
  concatBytes([Uint8Array.of(0xe0, instruction, p1, p2, data.length), data])

function encodePath(path: string): Uint8Array {
  const indexes = pathIndexes(path)
  return concatBytes([Uint8Array.of(indexes.length), ...indexes.map((index) => numberToBytes(index, { size: 4 }))])
}

const chunksOf = (bytes: Uint8Array, length = MAX_DATA): Uint8Array[] =>
  Array.from({ length: Math.ceil(bytes.length / length) }, (_, index) =>
    bytes.subarray(index * length, (index + 1) * length),
  )

export const RUNNING_APP = Uint8Array.of(0xb0, 0x01, 0, 0, 0)
export const CONFIGURATION = apdu(INS.configuration, 0, 0)

export const addressApdu = (path: string, confirm: boolean): Uint8Array =>
  apdu(INS.address, confirm ? 1 : 0, 0, encodePath(path))

export const hashedApdu = (
  path: string,
  { domainHash, messageHash }: Pick<TypedHashes, 'domainHash' | 'messageHash'>,
): Uint8Array =>
  apdu(INS.signTyped, 0, 0, concatBytes([encodePath(path), hexToBytes(domainHash), hexToBytes(messageHash)]))

const DESCRIPTORS: Record<TypedField['type'], number[]> = {
  uint256: [0x42, 32],
  uint8: [0x42, 1],
  address: [0x03],
  string: [0x05],
  bytes32: [0x46, 32],
  bytes: [0x07],
}

const definition = ({ name, fields }: TypedStruct): Uint8Array[] => [
  apdu(INS.defineStruct, 0, 0, utf8(name)),
  ...fields.map((field) =>
    apdu(INS.defineStruct, 0, 0xff, Uint8Array.of(...DESCRIPTORS[field.type], field.name.length, ...utf8(field.name))),
  ),
]

function fieldValue({ type, value }: TypedField): Uint8Array[] {
  const bytes =
    typeof value !== 'string' ? numberToBytes(value) : type === 'string' ? utf8(value) : hexToBytes(value as Hex)
  const chunks = chunksOf(concatBytes([numberToBytes(bytes.length, { size: 2 }), bytes]))
  return chunks.map((chunk, index) => apdu(INS.fillStruct, index < chunks.length - 1 ? 1 : 0, 0xff, chunk))
}

const contents = ({ name, fields }: TypedStruct): Uint8Array[] => [
  apdu(INS.fillStruct, 0, 0, utf8(name)),
  ...fields.flatMap(fieldValue),
]

/** A value's length travels in two bytes. */
export const fitsFullMode = ({ message }: TypedRequest): boolean =>
  message.fields.every(({ type, value }) => type !== 'bytes' || size(value as Hex) <= 0xffff)

export const fullApdus = (path: string, { domain, message }: TypedRequest): Uint8Array[] => [
  ...[domain, message].flatMap(definition),
  ...[domain, message].flatMap(contents),
  apdu(INS.signTyped, 0, 1, encodePath(path)),
]

export function transactionApdus(path: string, unsigned: Hex, chainId: number): Uint8Array[] {
  const bytes = hexToBytes(unsigned)
  const payload = concatBytes([encodePath(path), bytes])
  // Older apps take a legacy transaction to have ended if a chunk stops where its `chainId, 0, 0` begins.
  const tail = (bytes[0] ?? 0) >= 0xc0 ? toRlp(numberToBytes(chainId), 'bytes').length + 2 : 0
  let length = MAX_DATA
  while (payload.length % length > 0 && payload.length % length <= tail) length--
  return chunksOf(payload, length).map((chunk, index) => apdu(INS.transaction, index === 0 ? 0 : 0x80, 0, chunk))
}
