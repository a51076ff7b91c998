import { concatHex, hashDomain, maxUint256, pad, toHex, zeroAddress } from 'viem'
import { describe, expect, test } from 'vitest'
import { callDescriptor, field, messageDescriptor } from '../../../../test/support/descriptors.js'
import { ALICE, BOB, encode, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'
import { readTypedData } from '../formats/typed-data.js'
import { Describer } from './describer.js'
import { readDescriptor } from './read.js'
import { spellDescription } from './spelling.js'

const units = { currency: 'ETH', tokens: new Map([[TOKEN, { symbol: 'TKN', decimals: 2 }]]) }
const describerOf = (json) => new Describer(() => [readDescriptor(json, 'd.json')], '1')

function described(signature, format, args, { more, ...call } = {}) {
  const formats = { [signature]: { intent: 'Do', ...(Array.isArray(format) ? { fields: format } : format) } }
  const describer = describerOf(callDescriptor(TARGET, formats, more))
  const data = call.data ?? encode(signature, ...args)
  const { description } = describer.call({ chainId: '1', from: SAFE, to: TARGET, value: 0n, ...call, data }) ?? {}
  const spelt = description && spellDescription(description, units)
  const [problem] = describer.problems.values()
  return { ...spelt, values: spelt?.fields.map(({ value }) => value), isSufficient: description?.isSufficient, problem }
}

const ENUMS = { metadata: { enums: { mode: { 2: 'variable', True: 'yes' } } } }

test.each([
  ['uint256', 250n, 'tokenAmount', { token: TOKEN }, '2.5 TKN'],
  ['uint256', 250n, 'tokenAmount', { token: BOB }, '250'],
  ['uint256', 250n, 'tokenAmount', { token: TOKEN, chainId: 10 }, '250'],
  ['uint256', 255n, 'tokenAmount', { token: TOKEN, threshold: '0xff' }, 'Unlimited TKN'],
  ['uint256', 254n, 'tokenAmount', { token: TOKEN, threshold: '0xff' }, '2.54 TKN'],
  ['uint256', 10n ** 18n, 'tokenAmount', { token: zeroAddress, nativeCurrencyAddress: [zeroAddress] }, '1 ETH'],
  ['uint256', 250n, 'tokenAmount', { token: TOKEN, nativeCurrencyAddress: TOKEN }, '2.5 TKN'],
  ['uint256', 1234n * 10n ** 18n + 1n, 'amount', undefined, '1234.000000000000000001 ETH'],
  ['uint48', 1782864000, 'date', { encoding: 'timestamp' }, '2026-07-01 00:00:00Z'],
  ['uint48', 2 ** 48 - 1, 'date', { encoding: 'timestamp' }, '281474976710655'],
  ['uint256', 5n, 'date', { encoding: 'blockheight' }, 'block 5'],
  ['uint256', 90061n, 'duration', undefined, '25:01:01'],
  ['uint256', 500n, 'unit', { base: 'bps' }, '500bps'],
  ['uint256', 15n, 'unit', { base: ' days', decimals: '1.0' }, '1.5 days'],
  ['int256', -36000n, 'unit', { base: 's', decimals: 1, prefix: true }, '-3.6ks'],
  ['uint8', 2, 'enum', { $ref: '$.metadata.enums.mode' }, 'variable'],
  ['uint8', 3, 'enum', { $ref: '$.metadata.enums.mode' }, '3'],
  ['bool', true, 'enum', { $ref: '$.metadata.enums.mode' }, 'yes'],
  ['string', 'constructor', 'enum', { $ref: '$.metadata.enums.mode' }, 'constructor'],
  ['uint256', 141n, 'nftName', { collection: BOB }, `${BOB} #141`],
  ['address', zeroAddress, 'addressName', { senderAddress: zeroAddress }, 'Sender'],
  ['address', BOB, 'addressName', { senderAddress: BOB }, BOB],
  ['address', BOB, 'amount', undefined, BOB],
  ['string', 'héllo\x1b[2J\u202e', 'raw', undefined, 'héllo[2J'],
])('%s %s as %s %j', (type, value, format, params, expected) => {
  expect(described(`f(${type} a)`, [field('a', format, params)], [value], { more: ENUMS }).values).toEqual([expected])
})

test('a threshold keeps the true number', () => {
  const fields = [field('a', 'tokenAmount', { token: TOKEN, threshold: '0x00', message: 'Nothing' })]
  expect(described('f(uint256 a)', fields, [900n]).exactAmounts).toEqual([{ label: 'a', value: '9 TKN' }])
})

describe('paths', () => {
  const signature = 'f((address token, uint256 amount)[] legs)'
  const legs = [
    [TOKEN, 100n],
    [BOB, 200n],
  ]
  test.each([
    [
      'each, with its own token',
      [field('legs.[].amount', 'tokenAmount', { tokenPath: '#.legs.[].token' })],
      ['1 TKN', '200'],
    ],
    ['a group', [{ path: 'legs.[]', fields: [field('token'), field('amount')] }], [TOKEN, '100', BOB, '200']],
    ['the ends', [field('legs.[-1].amount'), field('#.legs.[0].amount'), field('legs.[2].amount')], ['200', '100']],
    ['a part of a list', [field('legs.[1:].[].amount')], ['200']],
    ['the envelope', [field('@.from'), field('@.to'), field('@.chainId')], [SAFE, TARGET, '1']],
  ])('%s', (_, fields, expected) => {
    expect(described(signature, fields, [legs]).values).toEqual(expected)
  })

  test('one that does not fit voids the description, and says why', () => {
    const { values, problem } = described(signature, [field('legs.[].amuont')], [legs])
    expect([values, problem]).toEqual([undefined, expect.stringContaining('amuont')])
  })

  test('a sentence is filled in, or else dropped', () => {
    const sentence = (interpolatedIntent) =>
      described(signature, { interpolatedIntent, fields: [field('legs.[].amount')] }, [legs]).interpolatedIntent
    expect([sentence('Pay {legs.[].amount}'), sentence('Pay {legs.[].token}')]).toEqual(['Pay 100 and 200', undefined])
  })
})

test('a field takes its definition, and overrides its params', () => {
  const formats = {
    'f(uint256 a)': { fields: [{ path: 'a', $ref: '$.display.definitions.fee', params: { base: '%' } }] },
  }
  const definitions = { fee: { label: 'Fee', format: 'unit', params: { base: 'x', decimals: 1 } } }
  const more = { display: { formats, definitions } }
  expect(described('f(uint256 a)', [], [15n], { more }).fields).toEqual([{ label: 'Fee', value: '1.5%' }])
})

test('ifNotIn hides some values, and mustMatch refuses others', () => {
  const withRule = (visible, value) => described('f(uint256 a)', [{ ...field('a'), visible }], [value])
  expect(withRule({ ifNotIn: [0] }, 0n)).toMatchObject({ values: [], leftOut: ['a'] })
  expect(withRule({ ifNotIn: [0] }, 1n).values).toEqual(['1'])
  expect(withRule({ mustMatch: ['0x00'] }, 0n).values).toEqual([])
  expect(withRule({ mustMatch: ['0x00'] }, 1n).problem).toContain('allows')
})

test.each([
  ['an argument', 'f(uint256 a, address b)', [field('a')], [1n, BOB], ['b']],
  ['a hidden one', 'f(uint256 a)', [{ ...field('a'), visible: 'never' }], [1n], ['a']],
  ['one without a name', 'f(uint256 a, uint256)', [field('a')], [1n, 2n], ['[1]']],
  ['one whose name is taken', 'f(uint256 a, uint256 a)', [field('a')], [1n, 2n], ['a (1 of 2)']],
  ['a member', 'f((uint256 a, address b) p)', [field('p.a')], [[1n, BOB]], ['p.b']],
  ['members of a tuple that is a field', 'f((uint256 a, address b) p)', [field('p')], [[1n, BOB]], ['p.a', 'p.b']],
  ['an element', 'f(address[] a)', [field('a.[0]'), field('a.[-1]')], [[BOB, ALICE, BOB]], ['a.[1]']],
  ['many elements', 'f(uint8[] a)', [field('a.[0]')], [[1, 2, 3, 4, 5]], ['a.[] (4 of 5)']],
  [
    'skipped bytes',
    'f(bytes a)',
    [field('a.[0:20]'), field('a.[-20:]')],
    [concatHex([BOB, '0x000bb8', BOB])],
    ['a.[20:23]'],
  ],
  ['flags beside an address', 'f(uint256 a)', [field('a', 'addressName')], [2n ** 255n + 5n], ['a.[0:12]']],
  ['nothing for a token', 'f(uint256 a, address t)', [field('a', 'tokenAmount', { tokenPath: 't' })], [1n, BOB], []],
])('left out: %s', (_, signature, fields, args, leftOut) => {
  expect(described(signature, fields, args).leftOut).toEqual(leftOut)
})

test('coin that no field shows is left out', () => {
  const leftOut = (fields) => described('f()', fields, [], { value: 1n }).leftOut
  expect([leftOut([]), leftOut([field('@.value', 'amount')])]).toEqual([['@.value'], []])
})

test.each([
  ['everything shown', 'f(uint256 a, address to)', [field('a'), field('to')], [1n, BOB], true],
  ['no arguments', 'f()', [], [], true],
  ['a hidden number', 'f(uint256 a, uint16 code)', [field('a')], [1n, 0], true],
  ['the Safe as a hidden receiver', 'f(uint256 a, address to)', [field('a')], [1n, SAFE], true],
  ['no fields', 'f(uint256 a)', [], [1n], false],
  ['a hidden stranger', 'f(uint256 a, address x)', [field('a')], [1n, BOB], false],
  ['a hidden receiver in a word', 'f(uint256 a, bytes32 recipient)', [field('a')], [1n, pad(BOB)], false],
  ['hidden bytes', 'f(uint256 a, bytes x)', [field('a')], [1n, '0x12345678'], false],
  ['calls shown as bytes', 'f(bytes[] data)', [field('data.[]')], [['0x12345678']], false],
  ['an inner call', 'f(bytes x)', [field('x', 'calldata', { callee: BOB })], ['0x12345678'], false],
])('sufficient with %s', (_, signature, fields, args, expected) => {
  expect(described(signature, fields, args).isSufficient).toBe(expected)
})

describe('calldata', () => {
  const data = encode('f(address)', BOB)
  const of = (call) => described('f(address a)', [field('a')], [BOB], call)

  test('binds by chain, address and selector', () => {
    const others = [{ chainId: '10' }, { to: BOB }, { data: encode('g(address)', BOB) }]
    expect([{}, ...others].map((call) => of(call).intent)).toEqual(['Do', undefined, undefined, undefined])
  })

  test('that is not exact says so', () => {
    expect(of({ data: `${data}beef` })).toMatchObject({ values: [BOB], trailingBytes: 2, irregular: undefined })
    expect(of({ data: `${data.slice(0, 10)}ff${data.slice(12)}` })).toMatchObject({ values: [BOB], irregular: true })
    expect(of({ data: data.slice(0, -2) }).problem).toContain('does not fit')
  })

  test('with a vast length is not read', () => {
    const vast = concatHex([encode('f(address[])', []).slice(0, 74), toHex(0x7fffffff, { size: 32 })])
    expect(described('f(address[] a)', [field('a')], [], { data: vast }).problem).toContain('does not fit')
  })

  test('whose fields multiply is not described', () => {
    const fields = Array(200).fill(field('a.[]'))
    expect(described('f(uint8[] a)', fields, [Array(5000).fill(1)]).problem).toContain('too large')
  })
})

describe('a call inside a call', () => {
  const signature = 'run(bytes data, uint8 operation)'
  const inner = field('data', 'calldata', { calleePath: '@.to' })
  const wrap = (data, operation = 0) => encode(signature, data, operation)

  test('is described in turn, with the outer contract as its sender', () => {
    const [value] = described(signature, [inner, field('@.from')], [wrap('0x'), 0]).values
    expect(value.fields.map((each) => each.value)).toEqual(['0x', TARGET])
  })

  test('is not described if it may be a delegatecall', () => {
    expect(described(signature, [inner], [wrap('0x'), 1]).values).toEqual([wrap('0x')])
  })

  test('cannot multiply without end', () => {
    const deep = Array(30)
      .fill(0)
      .reduce((data) => wrap(data), '0x')
    expect(JSON.stringify(described(signature, [inner], [deep, 0]).fields).match(/intent/g)).toHaveLength(4)
    expect(described(signature, Array(200).fill(inner), [deep, 0]).problem).toContain('too large')
  })
})

describe('typed data', () => {
  const formats = { 'Grant(uint160 amount)': { intent: 'Grant', fields: [field('amount')] } }
  const members = { name: 'string', chainId: 'uint256', verifyingContract: 'address' }
  const domain = { name: 'Acme', chainId: 1, verifyingContract: TARGET }
  const typesOf = (list) => Object.entries(list).map(([name, type]) => ({ name, type }))

  function valuesOf({ signed = members, type = 'uint160', amount = '5', binding, ...changes } = {}) {
    const types = { EIP712Domain: typesOf(signed), Grant: typesOf({ amount: type }) }
    const json = { types, primaryType: 'Grant', domain: { ...domain, ...changes }, message: { amount } }
    const describer = describerOf(messageDescriptor(TARGET, formats, binding ?? { domain: { name: 'Acme' } }))
    const description = describer.message(readTypedData(json, 'm.json'), SAFE)
    return description && spellDescription(description, units).fields.map(({ value }) => value)
  }

  test('goes by types, not by looks', () => {
    expect(valuesOf({ amount: `0x${'f'.repeat(40)}`, chainId: '0x1' })).toEqual([`${maxUint256 >> 96n}`])
  })

  test('binds by its domain separator', () => {
    const domainSeparator = hashDomain({ domain, types: { EIP712Domain: typesOf(members) } })
    expect(valuesOf({ binding: { domainSeparator } })).toEqual(['5'])
    expect(valuesOf({ binding: { domainSeparator }, name: 'Other' })).toBeUndefined()
  })

  test.each([
    ['another chain', { chainId: 10 }],
    ['another verifier', { verifyingContract: BOB }],
    ['another name', { name: 'acme' }],
    ['another type', { type: 'uint256' }],
    ['an unsigned chain', { signed: { name: 'string', verifyingContract: 'address' } }],
    ['an unsigned verifier', { signed: { name: 'string', chainId: 'uint256' } }],
    ['an unsigned name', { signed: { chainId: 'uint256', verifyingContract: 'address' } }],
    ['a verifier that is only text', { signed: { ...members, verifyingContract: 'string' } }],
  ])('does not bind with %s', (_, changes) => {
    expect(valuesOf(changes)).toBeUndefined()
  })
})
