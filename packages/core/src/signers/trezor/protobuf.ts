import { bytesToString, concatBytes, stringToBytes } from 'viem'
import { garbled } from './failures.js'

// The part of protobuf that a Trezor uses: whole numbers, and bytes that follow their length.

type Value = number | boolean | string | Uint8Array

/** Values by field number. A list repeats its field, and `undefined` leaves it out. */
export type Fields = Readonly<Record<number, Value | readonly Value[] | undefined>>

const WIRE = { varint: 0, sized: 2 }
const LONGEST_VARINT = 10

function varint(number: number): Uint8Array {
  const bytes: number[] = []
  let rest = number
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128))
  return Uint8Array.from([...bytes, rest])
}

function encodeField(field: number, value: Value): Uint8Array {
  if (typeof value === 'number' || typeof value === 'boolean')
    return concatBytes([varint(field * 8 + WIRE.varint), varint(Number(value))])
  const bytes = typeof value === 'string' ? stringToBytes(value) : value
  return concatBytes([varint(field * 8 + WIRE.sized), varint(bytes.length), bytes])
}

export const encodeFields = (fields: Fields): Uint8Array =>
  concatBytes(
    Object.entries(fields).flatMap(([field, value = []]) =>
      [value].flat().map((each) => encodeField(Number(field), each)),
    ),
  )

/** A device's message. Fields that nobody asks for are passed over. */
export class ReadFields {
  private readonly entries: [field: number, value: number | Uint8Array][] = []

  constructor(bytes: Uint8Array) {
    let offset = 0
    function nextVarint(): number {
      let number = 0
      for (let place = 0; place < LONGEST_VARINT && offset < bytes.length; place++) {
        const byte = bytes[offset++] as number
        number += (byte % 128) * 128 ** place
        if (byte < 128) return number
      }
      throw garbled()
    }
    while (offset < bytes.length) {
      const key = nextVarint()
      const [field, wire, number] = [Math.floor(key / 8), key % 8, nextVarint()]
      if (wire === WIRE.varint) this.entries.push([field, number])
      else if (wire === WIRE.sized && offset + number <= bytes.length) {
        this.entries.push([field, bytes.slice(offset, offset + number)])
        offset += number
      } else throw garbled()
    }
  }

  private all(wanted: number): (number | Uint8Array)[] {
    return this.entries.filter(([field]) => field === wanted).map(([, value]) => value)
  }

  numbers(field: number): number[] {
    return this.all(field).filter((value) => typeof value === 'number')
  }

  /** 0 if it is absent, as is a flag that is false. */
  number(field: number): number {
    return this.numbers(field).at(-1) ?? 0
  }

  bytes(field: number): Uint8Array {
    return this.all(field).findLast((value) => value instanceof Uint8Array) ?? new Uint8Array()
  }

  text(field: number): string {
    return bytesToString(this.bytes(field))
  }
}
