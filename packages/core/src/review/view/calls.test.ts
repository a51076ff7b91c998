import fc from 'fast-check'
import {
  concatHex,
  encodeAbiParameters,
  keccak256,
  maxUint256,
  numberToHex,
  pad,
  parseAbiParameters,
  stringToHex,
} from 'viem'
import { expect, test } from 'vitest'
import { stranger } from '../../../../../test/support/calls.js'
import { ALICE, BOB, batch, call, screenOf, TARGET, TOKEN } from '../../../../../test/support/review.js'

const flat = (text) => text.replace(/\s+/g, ' ')
const count = (text, part) => text.split(part).length - 1
const word = (value) => (typeof value === 'string' ? pad(value.toLowerCase()) : numberToHex(value, { size: 32 }))
const undecoded = (to, ...words) => ({ to, data: concatHex(['0x12345678', ...words.map(word)]) })
const pay = (to, value) => ({ to, value })
const named = (signature, ...args) => screenOf(call(TARGET, signature, ...args), { abi: [signature] })
const someone = stranger('someone')

test('like calls show what they share once, and each of them what differs, under one finding', () => {
  const pools = Array.from({ length: 50 }, (_, index) => stranger(index))
  const screen = screenOf(batch(pools.map((pool) => undecoded(TARGET, pool, 1_000_000n))))
  expect([TARGET, '0x12345678', '1,000,000', 'undecoded-call'].map((part) => count(screen, part))).toEqual([1, 1, 1, 1])
  for (const [index, pool] of pools.entries()) expect(screen).toContain(`${index + 1}. [0]: ${pool}\n`)
  expect(screen).toContain('Warning undecoded-call (calls 1-50)')
})

test('a short batch keeps its order, and a long one says that it does not', () => {
  const pair = [undecoded(TARGET, 1n), call(TOKEN, 'approve(address,uint256)', BOB, 0n)]
  expect(flat(screenOf(batch([...pair, ...pair])))).toMatch(
    /1\. Call 0x1234.* 2\. Take back.* 3\. Call 0x1234.* 4\. Take/,
  )
  expect(screenOf(batch([...pair, ...pair]))).not.toContain('order')
  expect(screenOf(batch(Array(6).fill(pair).flat()))).toContain('The numbers give their order')
})

test('payments total by recipient, the largest first, and a flagged one is marked', () => {
  const zero = `0x${'0'.repeat(40)}`
  const screen = screenOf(batch([pay(ALICE, 10n ** 18n), pay(zero, 1n), ...Array(10).fill(pay(BOB, 10n ** 18n))]))
  expect(flat(screen)).toContain(
    `1-12. Pay 3 recipients 11.000000000000000001 ETH: 10 ETH to ${BOB}, in 10 payments (new) 1 ETH to ${ALICE} 0.000000000000000001 ETH to ${zero} [burn]`,
  )
  expect(flat(screen)).toContain(`Warning burn (call 2): Send 0.000000000000000001 ETH to ${zero}.`)
})

test('a flagged payment is marked in a short batch too', () => {
  const zero = `0x${'0'.repeat(40)}`
  expect(flat(screenOf(batch([pay(ALICE, 1n), pay(zero, 2n)])))).toMatch(
    new RegExp(`${zero} \\[burn\\] \\S+ ETH to ${ALICE} Warning`),
  )
})

test('sentences fold round the words that differ', () => {
  const holders = [1, 2, 3].map(stranger)
  const minter = keccak256(stringToHex('MINTER_ROLE'))
  const screen = screenOf(batch(holders.map((holder) => call(TARGET, 'grantRole(bytes32,address)', minter, holder))))
  expect(flat(screen)).toContain(
    `Give the role MINTER_ROLE of ${TARGET} to …, 3 times: ${holders.map((holder, index) => `${index + 1}. ${holder}`).join(' ')}`,
  )
  expect(screen).toContain('Warning ownership-transfer (calls 1-3)\n')
})

test('a warning does not repeat its call, and a danger does', () => {
  expect(count(screenOf(call(TOKEN, 'approve(address,uint256)', BOB, 5n)), BOB)).toBe(1)
  expect(count(screenOf({ ...undecoded(TARGET), operation: 1 }), TARGET)).toBe(2)
})

test.each([
  [someone, someone],
  [10n ** 24n, '1,000,000,000,000,000,000,000,000\n'],
  [maxUint256, '2^256-1 (the maximum)'],
  ['0x000000000022D473030F116dDEE9F6B43aC78BA3', '0x000000000022D473030F116dDEE9F6B43aC78BA3 or 180,847,'],
  [keccak256('0x'), keccak256('0x')],
])('the undecoded word %s reads as what it plainly is', (value, text) => {
  expect(screenOf(undecoded(TARGET, value)).replace(/\n +/g, ' ')).toContain(`[0]: ${text}`)
})

test('long bytes are cut, but no address or number in them is', () => {
  const noise = Array.from({ length: 40 }, (_, index) => keccak256(numberToHex(index, { size: 1 })))
  const [aligned, shifted] = ['aligned', 'shifted'].map(stranger)
  const data = concatHex(['0x12345678', ...noise, word(aligned), word(77n), '0xabcdef', word(shifted), ...noise])
  const screen = screenOf({ to: TARGET, data })
  for (const part of [aligned, shifted, ': 77', '--raw shows']) expect(flat(screen)).toContain(part)
  expect(screen).not.toContain(noise[20].slice(2))
  expect(screenOf({ to: TARGET, data }, { isRaw: true }).replace(/\s/g, '')).toContain(noise[20].slice(2))
})

test('calls that differ only in what is cut are not shown as the same', () => {
  const blob = (last) =>
    concatHex(Array.from({ length: 20 }, (_, index) => keccak256(word(BigInt(index === 19 ? last : index)))))
  const signature = 'run(bytes code)'
  const shown = (last) =>
    screenOf(batch([100, last].map((each) => call(TARGET, signature, blob(each)))), { abi: [signature] })
  expect(shown(100)).toContain('as above')
  expect(shown(101)).not.toContain('as above')
})

test.each([
  ['f(uint256 deadline)', [1_767_225_600n], 'deadline: 1,767,225,600 (2026-01-01 00:00 UTC)'],
  ['f(uint256 amount)', [1_767_225_600n], 'amount: 1,767,225,600 '],
  ['f(uint256 amountToSend)', [1_767_225_600n], 'amountToSend: 1,767,225,600 '],
  ['f(uint256 saleEnd)', [1_767_225_600n], '(2026-01-01 00:00 UTC)'],
  ['f(uint256 minDelay)', [90_000n], 'minDelay: 90,000 (1 day 1 hour, if seconds)'],
  ['f(uint256 delayInBlocks)', [90_000n], 'delayInBlocks: 90,000 '],
  ['f(bytes32 peer)', [word(someone)], `peer: ${someone} (padded)`],
  ['f(bytes32 role)', [keccak256(stringToHex('PAUSER_ROLE'))], 'role: the hash of "PAUSER_ROLE"'],
  [
    'f((uint8 a, bool b)[] list)',
    [
      [
        [1, true],
        [2, false],
      ],
    ],
    'list[0]: (a: 1; b: true) list[1]: (a: 2; b: false)',
  ],
  [
    'f(bytes config)',
    [encodeAbiParameters(parseAbiParameters('uint256, address'), [5n, someone])],
    `words [5; ${someone}]`,
  ],
])('the arguments of %s are in words', (signature, args, text) => {
  expect(flat(named(signature, ...args))).toContain(text.endsWith(' ') ? `${text}Warning` : text)
})

test('however a batch folds, every target, recipient and argument is on the screen', () => {
  const address = fc.nat(12).map(stranger)
  const amount = fc.bigInt(1n, 999n)
  const leaf = fc.oneof(
    fc.tuple(address, address, amount).map(([to, who, n]) => [undecoded(to, who, n), [to, who, `${n}`]]),
    fc.tuple(address, amount).map(([who, n]) => [call(TOKEN, 'approve(address,uint256)', who, n), [who, `${n}`]]),
    fc.tuple(address, amount).map(([who, n]) => [call(TOKEN, 'transfer(address,uint256)', who, n), [who]]),
    fc.tuple(address, address).map(([to, who]) => [call(to, 'transferOwnership(address)', who), [to, who]]),
    address.map((who) => [pay(who, 1n), [who]]),
  )
  const wrapped = fc
    .tuple(address, leaf)
    .map(([timelock, [{ to, value = 0n, data = '0x' }, parts]]) => [
      call(timelock, 'execute(address,uint256,bytes,bytes32,bytes32)', to, value, data, word(0n), word(0n)),
      [timelock, ...parts],
    ])
  fc.assert(
    fc.property(fc.array(fc.oneof(leaf, wrapped), { minLength: 1, maxLength: 25, size: 'max' }), (entries) => {
      const screen = screenOf(batch(entries.map(([each]) => each)), { findings: false })
      expect(entries.flatMap(([, parts]) => parts).filter((part) => !screen.includes(part))).toEqual([])
    }),
    { seed: 1, numRuns: 150 },
  )
})
