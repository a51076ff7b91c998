import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SafeError } from '../../errors.js'
import { readAccounts } from './account.js'
import { toBytewords } from './bytewords.js'
import { type Cbor, encodeCbor } from './cbor.js'
import { readSignReply } from './signing.js'
import { codesOf, readUr, UrReader } from './ur.js'

const SEEDED = { seed: 4527, numRuns: 150 }
const partWith = (label: string, items: Cbor[]) => `ur:bytes/${label}/${toBytewords(encodeCbor(items))}`

test('any message is read from any point of its animation, with codes missed', () => {
  const message = fc.uint8Array({ minLength: 1, maxLength: 600, size: 'max' })
  fc.assert(
    fc.property(message, fc.integer({ min: 10, max: 200 }), fc.nat(1000), fc.nat(3), (cbor, size, start, gap) => {
      const { code } = codesOf({ type: 'bytes', cbor }, size)
      const reader = new UrReader()
      for (let number = start + 1; !reader.result; number += gap + 1) reader.add(code(number))
      expect(reader.result).toEqual({ type: 'bytes', cbor })
    }),
    SEEDED,
  )
})

test.each([
  [partWith('1-4000000000', [1, 4e9, 4e9, 0, Uint8Array.of(1)]), 'over 200 parts'],
  [partWith('1-2', [1, 2, 30_000, 0, Uint8Array.of(1)]), 'over 200 parts or 20 kB'],
  [partWith('1-0', [1, 0, 0, 0, new Uint8Array()]), 'disagree'],
  [partWith('0-2', [0, 2, 2, 0, Uint8Array.of(1)]), 'disagree'],
  [partWith('2-2', [1, 2, 2, 0, Uint8Array.of(1)]), 'disagree'],
  [partWith('1-2', [1, 2, 9, 0, Uint8Array.of(1)]), 'disagree'],
  [partWith('1-2', [1, 2]), 'malformed'],
  [[1, 2].map((n) => partWith(`${n}-2`, [n, 2, 2, 7, Uint8Array.of(n)])).join(' '), 'do not fit'],
  [`ur:bytes/${'ae'.repeat(30_000)}`, '20 kB'],
])('bad code %# is refused by name', (text, words) => {
  expect(() => readUr([text])).toThrow(words)
})

test('any CBOR gives an account, a reply or a typed error', () => {
  const { item } = fc.letrec<{ item: Cbor }>((tie) => ({
    item: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.nat(), fc.boolean(), fc.uint8Array({ maxLength: 70, size: 'max' })),
      fc.array(tie('item'), { maxLength: 6 }),
      fc.array(fc.tuple(fc.nat(7), tie('item')), { maxLength: 8 }).map((entries) => new Map(entries)),
    ),
  }))
  const type = fc.constantFrom('crypto-hdkey', 'crypto-account', 'eth-signature')
  fc.assert(
    fc.property(type, fc.oneof(item.map(encodeCbor), fc.uint8Array()), (type, cbor) => {
      try {
        if (type === 'eth-signature') readSignReply({ type, cbor })
        else readAccounts({ type, cbor }).at(0)
      } catch (error) {
        expect(error).toBeInstanceOf(SafeError)
      }
    }),
    { ...SEEDED, numRuns: 1000 },
  )
})
