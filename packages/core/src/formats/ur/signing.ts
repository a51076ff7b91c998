import { bytesToHex, type Hex, hexToBytes, keccak256, stringToBytes } from 'viem'
import { badInput, falseSignature, unlessThrows } from '../../errors.js'
import type { TypedRequest } from '../../safe/transaction.js'
import { HARDENED, pathIndexes } from '../derivation-path.js'
import { writeTypedRequest } from '../typed-request.js'
import type { QrAccount } from './account.js'
import { type Cbor, decodeCbor, encodeCbor } from './cbor.js'
import { damagedCode, type Ur } from './ur.js'

// ERC-4527's request and reply, as devices read and write them, which is not always as the ERC's text says.

const TAG = { uuid: 37, path: 304 }
const KIND = { legacy: 1, typedData: 2, eip1559: 4 }

export interface SignRequest {
  kind: keyof typeof KIND
  data: Uint8Array
  chainId: number
  /** What the device is expected to sign. */
  digest: Hex
}

/** A UUID that follows from what is signed, so that a later run can match a reply with nothing stored. */
function requestIdOf(digest: Hex): Uint8Array {
  const id = keccak256(digest, 'bytes').slice(0, 16)
  id[6] = 0x40 + ((id[6] as number) % 16)
  id[8] = 0x80 + ((id[8] as number) % 64)
  return id
}

/** Keystone shows a wrong hash, and misses a delegatecall, unless each number of the message is a decimal string. */
export function typedDataJson(request: TypedRequest): Uint8Array {
  const message = Object.fromEntries(request.message.fields.map(({ name, value }) => [name, String(value)]))
  return stringToBytes(JSON.stringify({ ...writeTypedRequest(request), message }))
}

export function writeSignRequest({ kind, data, chainId, digest }: SignRequest, account: QrAccount): Ur {
  const steps = pathIndexes(account.path).flatMap((index) => [index % HARDENED, index >= HARDENED])
  const path = new Map<number, Cbor>().set(1, steps).set(2, account.fingerprint)
  const id = { tag: TAG.uuid, value: requestIdOf(digest) }
  const fields = [id, data, KIND[kind], chainId, { tag: TAG.path, value: path }, hexToBytes(account.address), 'safe']
  return { type: 'eth-sign-request', cbor: encodeCbor(new Map(fields.map((field, index) => [index + 1, field]))) }
}

export interface SignReply {
  requestId?: Hex
  /** `r ‖ s`, and then a `v` of any length. */
  signature: Uint8Array
}

export function readSignReply({ type, cbor }: Ur): SignReply {
  if (type !== 'eth-signature')
    throw badInput(
      `That code is a ${type}, and no signature.`,
      'Give the code that the device shows once it has signed.',
    )
  const fields = unlessThrows(() => decodeCbor(cbor))
  const [id, signature] = fields instanceof Map ? [fields.get(1), fields.get(2)] : []
  if (!(signature instanceof Uint8Array) || signature.length < 64 || (id !== undefined && !(id instanceof Uint8Array)))
    throw damagedCode('it holds no signature')
  return { requestId: id && bytesToHex(id), signature }
}

/** A reply may name no request. Its signature is recovered either way. */
export function assertAnswers({ requestId }: SignReply, digest: Hex): void {
  if (requestId === undefined || requestId === bytesToHex(requestIdOf(digest))) return
  throw falseSignature('That is the reply to another request.', 'Nothing was stored. Have the device scan this one.')
}
