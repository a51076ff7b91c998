import { bytesToBigInt, concatBytes, numberToBytes, sha256 } from 'viem'

// Which fragments a mixed part holds is not sent: both sides draw it alike, step for step as BCR-2024-001 says.

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value)
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits))

/** Xoshiro256**, giving fractions of 1. Nothing secret comes from it. */
function generatorFrom(seed: Uint8Array): () => number {
  const digest = sha256(seed, 'bytes')
  const word = (index: number): bigint => bytesToBigInt(digest.slice(8 * index, 8 * index + 8))
  let [a, b, c, d] = [word(0), word(1), word(2), word(3)]
  return () => {
    const result = wrap(rotate(wrap(b * 5n), 7n) * 9n)
    const shifted = wrap(b << 17n)
    c ^= a
    d ^= b
    b ^= c
    a ^= d
    c ^= shifted
    d = rotate(d, 45n)
    return Number(result) / 2 ** 64
  }
}

/** From 1 to `count`, each with a weight of one over itself, by Vose's alias method. */
function drawDegree(count: number, next: () => number): number {
  const weights = Array.from({ length: count }, (_, index) => 1 / (index + 1))
  const total = weights.reduce((sum, weight) => sum + weight)
  const columns = weights.map((weight, index) => ({ index, share: (weight * count) / total, alias: index }))
  const small = columns.filter(({ share }) => share < 1).reverse()
  const large = columns.filter(({ share }) => share >= 1).reverse()
  for (let less = small.pop(), more = large.pop(); less && more; less = small.pop(), more = large.pop()) {
    less.alias = more.index
    more.share += less.share - 1
    const pile = more.share < 1 ? small : large
    pile.push(more)
  }
  const { index, share, alias } = columns[Math.floor(count * next())] as (typeof columns)[number]
  return 1 + (next() < share ? index : alias)
}

/** The places, from 0, of the fragments in the part with this number. Parts up to `count` hold one each, in order. */
export function fragmentsIn(number: number, count: number, checksum: number): number[] {
  if (number <= count) return [number - 1]
  const next = generatorFrom(concatBytes([number, checksum].map((each) => numberToBytes(each, { size: 4 }))))
  const degree = drawDegree(count, next)
  const remaining = Array.from({ length: count }, (_, index) => index)
  return Array.from({ length: degree }, () => remaining.splice(Math.floor(next() * remaining.length), 1)).flat()
}
