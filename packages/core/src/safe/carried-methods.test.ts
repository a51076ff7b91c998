import { describe, expect, test } from 'vitest'
import { batch, call, encode, stranger } from '../../../../test/support/calls.js'
import { parseSignature } from '../abi/entries.js'
import { readMethod, writeMethod } from '../abi/method-text.js'
import { mergeMethods, readMethods } from './carried-methods.js'

const TARGET = stranger(1)
const FEE = 'setFee(uint256 newFee)'
const fee = call(TARGET, FEE, 7n)

describe('a method as text', () => {
  test.each([
    'poke()',
    'setFee(uint256)',
    '$set_1((uint32 eid,(bytes32[2][] peers,bool)[] inner)[3] rows,string type,int8 days)',
    `deep(uint8${'[]'.repeat(8)})`,
  ])('%s is read back as it is', (text) => {
    expect(writeMethod(readMethod(text))).toBe(text)
  })

  test('has the selector of its signature', () => {
    const text = 'setPeers((uint32 eid,bytes32 peer)[] peers)'
    expect(readMethod(text).selector).toBe(encode(text, []).slice(0, 10))
  })

  test.each(
    [
      ...[
        7,
        null,
        {},
        [FEE],
        '',
        '()',
        'f',
        'f(',
        'f)',
        'f())',
        'f()()',
        'f()[]',
        'f(,)',
        'f(())',
        'f(tuple)',
        'f(uint)',
      ],
      ...['f(uint7)', 'f(uint256 a b)', 'f(uint256[0])', 'f(uint256 a\u202e)', 'f\u001b[2J()', 'f() is safe', 'fé()'],
      ...[`${TARGET}()`, `f(address ${TARGET})`, `${'f'.repeat(101)}()`, `f(bool ${'a'.repeat(101)})`],
      `f(${'bool,'.repeat(800)}bool)`,
      `f(${'('.repeat(13)}bool${')'.repeat(13)})`,
      `f(${'('.repeat(1900)}bool${')'.repeat(1900)})`,
      `f((bool${'[]'.repeat(6)})${'[]'.repeat(6)})`,
    ].map((text) => [text]),
  )('case %# is not one', (text) => {
    expect(readMethod(text)).toBeUndefined()
  })
})

describe('a list from outside', () => {
  test.each([
    ['the call itself', fee.data],
    ['a call in a batch', batch([{ to: TARGET }, fee]).data],
    ['a call in an argument in a batch', batch([call(TARGET, 'multicall(bytes[])', ['0x01', fee.data])]).data],
    ['a call behind one that does not fit', batch([{ to: TARGET, data: `${fee.data}00` }, fee]).data],
  ])('keeps the method of %s, once', (_, data) => {
    expect(readMethods([5, 'other(uint256)', FEE, 'setFee(uint256 tip)', 'setFee('], data)).toEqual([FEE])
  })

  test.each([
    ['extra bytes', `${fee.data}00`],
    ['missing bytes', fee.data.slice(0, -2)],
    ['a selector that is only a value', encode('f(bytes32,uint256)', fee.data.slice(0, 66), 0n)],
    ['no calldata', '0x'],
  ])('drops it for %s', (_, data) => {
    expect(readMethods([FEE], data)).toBeUndefined()
  })

  test.each([[FEE], [{ 0: FEE, length: 1 }], [null], [[]]])('%j gives none', (list) => {
    expect(readMethods(list, fee.data)).toBeUndefined()
  })

  test('may have been given other spaces on its way', () => {
    expect(readMethods([' setFee(uint256\u00a0newFee) '], fee.data)).toEqual([FEE])
  })

  test('cannot make overlapping calls cost more than a few readings of the data', () => {
    const text = 'f(uint256[999999999] all)'
    const start = (400_000).toString(16).padStart(64, '0') + parseSignature(text).selector.slice(2)
    const began = performance.now()
    expect(readMethods([text], `0x${start.repeat(30_000)}`)).toBeUndefined()
    expect(performance.now() - began).toBeLessThan(10_000)
  })
})

describe('two copies', () => {
  test('the later adds a name, and changes none', () => {
    const { data } = batch([fee, call(TARGET, 'poke()'), call(TARGET, 'burn(uint256)', 1n)])
    // This has the selector of burn(uint256).
    const added = ['setFee(uint256 refund)', 'collate_propagate_storage(bytes16)', 'poke()']
    expect(mergeMethods([FEE, 'burn(uint256 id)'], added, data)).toEqual([FEE, 'burn(uint256 id)', 'poke()'])
  })

  test('the later cannot crowd out what is held', () => {
    const many = Array.from({ length: 300 }, (_, index) => `f${index}()`)
    const { data } = batch([...many.map((text) => call(TARGET, text)), fee])
    expect(mergeMethods([FEE], many, data)).toEqual([FEE, ...many.slice(0, 255)])
  })
})
