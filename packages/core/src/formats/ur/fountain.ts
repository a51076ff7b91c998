import { concatBytes } from 'viem'
import { crc32 } from './bytewords.js'
import { fragmentsIn } from './fragment-choice.js'

/** One code of an animation: a fragment of the message, or several that are joined by XOR. */
export interface Part {
  /** From 1, and without end. */
  number: number
  /** How many fragments the message has. */
  count: number
  length: number
  checksum: number
  bytes: Uint8Array
}

const xor = (a: Uint8Array, b: Uint8Array): Uint8Array => a.map((byte, index) => byte ^ (b[index] ?? 0))

/** Cuts a message into equal fragments of at most `mostBytes`. */
export function fountainOf(message: Uint8Array, mostBytes: number): { count: number; part(number: number): Part } {
  const { length } = message
  const count = Math.ceil(length / mostBytes)
  const size = Math.ceil(length / count)
  const checksum = crc32(message)
  function part(number: number): Part {
    const fragments = fragmentsIn(number, count, checksum).map((at) => message.subarray(at * size, (at + 1) * size))
    return { number, count, length, checksum, bytes: fragments.reduce(xor, new Uint8Array(size)) }
  }
  return { count, part }
}

/** Some fragments, a bit for each, and their XOR. */
interface Sum {
  fragments: bigint
  bytes: Uint8Array
}

const holds = ({ fragments }: Sum, place: number): boolean => (fragments & (1n << BigInt(place))) !== 0n
const plus = (a: Sum, b: Sum): Sum => ({ fragments: a.fragments ^ b.fragments, bytes: xor(a.bytes, b.bytes) })

/** Solves for a message's fragments, from parts in any order. It never keeps more sums than there are fragments. */
export class FountainReader {
  /** Each by a fragment that it holds and that no other does. */
  private readonly sums = new Map<number, Sum>()

  constructor(private readonly first: Part) {}

  /** The fewest parts that can still be needed. */
  get missing(): number {
    return this.first.count - this.sums.size
  }

  fits({ count, length, checksum, bytes }: Part): boolean {
    const { first } = this
    const isCutAlike = count === first.count && bytes.length === first.bytes.length
    return isCutAlike && length === first.length && checksum === first.checksum
  }

  add({ number, count, checksum, bytes }: Part): void {
    const fragments = fragmentsIn(number, count, checksum).reduce((bits, place) => bits | (1n << BigInt(place)), 0n)
    let sum: Sum = { fragments, bytes }
    for (const [place, known] of this.sums) if (holds(sum, place)) sum = plus(sum, known)
    if (sum.fragments === 0n) return
    const own = sum.fragments.toString(2).length - 1
    for (const [place, known] of this.sums) if (holds(known, own)) this.sums.set(place, plus(known, sum))
    this.sums.set(own, sum)
  }

  /** Once none is missing. `undefined` if the checksum is wrong. */
  message(): Uint8Array | undefined {
    const inOrder = [...this.sums].sort(([a], [b]) => a - b).map(([, { bytes }]) => bytes)
    const message = concatBytes(inOrder).slice(0, this.first.length)
    return crc32(message) === this.first.checksum ? message : undefined
  }
}
