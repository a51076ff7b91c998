import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatAmount } from '../view/amounts.js'
import { parseAmount, parseValue } from './amounts.js'
import { parseJson } from './json.js'
import { parseUint } from './values.js'

test.each([
  ['1', 1n],
  ['1.5ether', 1_500_000_000_000_000_000n],
  ['20 gwei', 20_000_000_000n],
  ['1e18', 10n ** 18n],
  ['0x10', 16n],
  ['9007199254740993', 9007199254740993n],
])('%s is %s wei', (text, wei) => {
  expect(parseValue(text, '--value')).toBe(wei)
})

test.each(['', '.', '1.5', '1.0', '-1', '1,000', '0.1wei', '1e78', '1 btc', 'ether'])('"%s" is not a value', (text) => {
  expect(() => parseValue(text, '--value')).toThrow(/^--value /)
})

test('an amount that is shown reads back the same', () => {
  const property = fc.property(fc.bigInt(0n, 2n ** 256n - 1n), fc.nat(77), (amount, decimals) => {
    expect(parseAmount(formatAmount(amount, decimals).replaceAll(',', ''), decimals, 'It')).toBe(amount)
  })
  fc.assert(property, { seed: 1 })
})

test('JSON numbers are never rounded', () => {
  expect(parseJson('{"a": 9007199254740993, "b": [1e18, 0.1, -7], "c": "\\" 1.5"}', 'It')).toEqual({
    a: '9007199254740993',
    b: ['1e18', '0.1', -7],
    c: '" 1.5',
  })
})

test('JSON from a chat or a data frame reads like clean JSON', () => {
  const { nonce } = parseJson('```json\n{"nonce": 7.0}\n```\n', 'It')
  expect(parseUint(nonce, 'It')).toBe(7n)
  expect(() => parseUint('1.000', 'It')).toThrow('not a whole number')
})
