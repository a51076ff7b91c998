import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { knownAddresses } from './known-addresses.js'

/** Random digits, the same on every run. */
const digits = (seed, count) =>
  createHash('shake256', { outputLength: count / 2 })
    .update(seed)
    .digest('hex')
const addresses = (seed, count) =>
  digits(seed, 40 * count)
    .match(/.{40}/g)
    .map((each) => `0x${each}`)

const REAL = '0x70997970c51812dc3a010c7d01b50e0d17dc79c8'
const FILLER = 'e'.repeat(3).concat('f').repeat(10)
const like = (first, last) => REAL.slice(0, 2 + first) + FILLER.slice(first, 40 - last) + REAL.slice(42 - last)

test.each([0, 1, 2, 3, 4, 5, 6, 7])(
  'seven digits are a match, with %i of them at the start, and six are none',
  (first) => {
    const known = knownAddresses([REAL])
    expect(known.lookalikeOf(like(first, 7 - first))).toMatchObject({ original: REAL, first, mayBeChance: false })
    expect(known.lookalikeOf(like(Math.min(first, 6), Math.max(6 - first, 0)))).toBeUndefined()
  },
)

test.each([
  ['0x000000000022d473030f116ddee9f6b43ac78ba3', '0x0000000000000068f116a894984e2db1123eb395'],
  ['0x000000000022d473030f116ddee9f6b43ac78ba3', '0x00007a1c5e0d4b6f29c3d8e1a2b4c6d8e0f13ba3'],
  ['0x1111111254eeb25477b68fb85ed929f73a960582', '0x111111125421ca6dc452d289314280a0f8842a65'],
  ['0x4200000000000000000000000000000000000006', '0x4200000000000000000000000000000000000010'],
  ['0xbeef03f0bf3cb2e348393008a826538aadd7d183', '0xbeef010f9cb27031ad51e3333f9af9c6b1228183'],
])('vanity does not make %s like %s', (one, other) => {
  expect(knownAddresses([one]).lookalikeOf(other)).toBeUndefined()
})

test('a vanity address can still be imitated', () => {
  const known = knownAddresses(['0x000000000022d473030f116ddee9f6b43ac78ba3'])
  expect(known.lookalikeOf(`0x0000${FILLER.slice(8)}8ba3`)).toBeDefined()
  expect(known.lookalikeOf(`0x${FILLER.slice(7)}ac78ba3`)).toBeDefined()
})

test('a name tells two addresses apart, and having paid the imitation does not', () => {
  const flagged = (known) => [REAL, like(4, 4)].filter((address) => known.lookalikeOf(address))
  expect(flagged(knownAddresses([REAL, like(4, 4)]))).toEqual([])
  expect(flagged(knownAddresses([REAL], { trusted: [like(4, 4)] }))).toEqual([like(4, 4)])
  expect(flagged(knownAddresses([], { trusted: [REAL, like(4, 4)] }))).toEqual([like(4, 4)])
  expect(knownAddresses([], { trusted: [REAL, like(3, 4)] }).lookalikeOf(like(3, 4))).toBeUndefined()
})

test("a file's owner can be imitated, is not known, and clears no imitation", () => {
  const known = knownAddresses([], { claimed: [REAL] })
  expect([known.has(REAL), known.lookalikeOf(like(3, 4)).isClaimed]).toEqual([false, true])
  expect(knownAddresses([REAL], { claimed: [like(3, 4)] }).lookalikeOf(like(3, 4)).original).toBe(REAL)
})

test('with 1,000 contacts, about 1 new address in 35,000 matches by chance', () => {
  const known = knownAddresses(addresses('contacts', 1000))
  const alarms = addresses('strangers', 350_000).filter((address) => known.lookalikeOf(address))
  // 10 are expected, and these bounds are three standard deviations from that.
  expect(alarms.length).toBeGreaterThan(0)
  expect(alarms.length).toBeLessThan(20)
}, 60_000)

test('in a long payout, a match must be closer to be a danger, and none is dropped', () => {
  const among = (count) =>
    knownAddresses([REAL, ...addresses('contacts', 999)], {
      searched: { addresses: addresses('rows', count), bytes: 0 },
    })
  expect(among(167).lookalikeOf(like(3, 4)).mayBeChance).toBe(false)
  expect(among(168).lookalikeOf(like(3, 4)).mayBeChance).toBe(true)
  const long = among(5000)
  expect([like(4, 4), like(0, 9), like(0, 8)].map((row) => long.lookalikeOf(row).mayBeChance)).toEqual([
    false,
    false,
    true,
  ])
})

test('packed bytes need both ends, and more digits as the data grows', () => {
  const matches = (bytes, address) =>
    knownAddresses([REAL, ...addresses('contacts', 999)], { searched: { addresses: [], bytes } }).packedLookalikeOf(
      address.slice(2),
    ) !== undefined
  expect([matches(670, like(3, 4)), matches(680, like(3, 4)), matches(7000, like(4, 4))]).toEqual([true, false, true])
  expect([matches(20, like(0, 20)), matches(20, REAL)]).toEqual([false, false])
})
