import { bytesToBigInt, bytesToString, concatBytes, numberToBytes, stringToBytes } from 'viem'

// The part of CBOR that ERC-4527 uses: no negative numbers, fractions or open-ended lengths.

export type Cbor = number | boolean | string | Uint8Array | Cbor[] | Map<number, Cbor> | { tag: number; value: Cbor }

const MAJOR = { number: 0, bytes: 2, text: 3, list: 4, map: 5, tag: 6, simple: 7 }
const [FALSE, TRUE] = [20, 21]
/** Below this, a head holds its number itself. From it, 1, 2, 4 or 8 bytes follow. */
const FIRST_SIZED = 24
const SIZES = [1, 2, 4, 8]
const DEEPEST = 12

function head(major: number, number: number): Uint8Array {
  if (number < FIRST_SIZED) return Uint8Array.of(major * 32 + number)
  const index = SIZES.findIndex((size) => number < 256 ** size)
  return Uint8Array.of(major * 32 + FIRST_SIZED + index, ...numberToBytes(number, { size: SIZES[index] }))
}

const sized = (major: number, bytes: Uint8Array): Uint8Array => concatBytes([head(major, bytes.length), bytes])

export function encodeCbor(item: Cbor): Uint8Array {
  if (typeof item === 'number') return head(MAJOR.number, item)
  if (typeof item === 'boolean') return head(MAJOR.simple, item ? TRUE : FALSE)
  if (typeof item === 'string') return sized(MAJOR.text, stringToBytes(item))
  if (item instanceof Uint8Array) return sized(MAJOR.bytes, item)
  if (Array.isArray(item)) return concatBytes([head(MAJOR.list, item.length), ...item.map(encodeCbor)])
  if (item instanceof Map) return concatBytes([head(MAJOR.map, item.size), ...[...item].flat().map(encodeCbor)])
  return concatBytes([head(MAJOR.tag, item.tag), encodeCbor(item.value)])
}

/** Tags are dropped, since makers differ in them. It throws if the bytes are not one whole item. */
export function decodeCbor(bytes: Uint8Array): Cbor {
  let offset = 0
  function take(length: number): Uint8Array {
    if (offset + length > bytes.length) throw new Error('CBOR is cut short')
    offset += length
    return bytes.slice(offset - length, offset)
  }

  function numberAfter(low: number): number {
    if (low < FIRST_SIZED) return low
    const size = SIZES[low - FIRST_SIZED]
    const number = size ? Number(bytesToBigInt(take(size))) : Number.NaN
    if (!Number.isSafeInteger(number)) throw new Error('CBOR has no such length')
    return number
  }

  function items(count: number, depth: number): Cbor[] {
    const list: Cbor[] = []
    while (list.length < count) list.push(item(depth + 1))
    return list
  }

  function mapOf(keysAndValues: Cbor[]): Map<number, Cbor> {
    const map = new Map<number, Cbor>()
    for (let index = 0; index < keysAndValues.length; index += 2) {
      const key = keysAndValues[index]
      if (typeof key !== 'number' || map.has(key)) throw new Error('CBOR has a bad key')
      map.set(key, keysAndValues[index + 1] as Cbor)
    }
    return map
  }

  function item(depth: number): Cbor {
    if (depth > DEEPEST) throw new Error('CBOR is nested too deep')
    const first = take(1)[0] as number
    const [major, number] = [Math.floor(first / 32), numberAfter(first % 32)]
    if (major === MAJOR.number) return number
    if (major === MAJOR.bytes) return take(number)
    if (major === MAJOR.text) return bytesToString(take(number))
    if (major === MAJOR.list) return items(number, depth)
    if (major === MAJOR.map) return mapOf(items(2 * number, depth))
    if (major === MAJOR.tag) return item(depth + 1)
    if (major === MAJOR.simple && (number === FALSE || number === TRUE)) return number === TRUE
    throw new Error('CBOR has another kind of item')
  }

  const whole = item(0)
  if (offset < bytes.length) throw new Error('CBOR has bytes left over')
  return whole
}
