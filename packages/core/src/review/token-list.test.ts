import { getAddress } from 'viem'
import { describe, expect, test } from 'vitest'
import { mergeLists } from '../../scripts/tables/token-rules.js'
import { tokenTable } from '../generated/token-table.js'
import { loadTokenList } from './token-list.js'

const address = `0x${'ab'.repeat(20)}`
const entry = (more) => ({ chainId: 1, address, symbol: 'ABC', decimals: 6, ...more })

describe('merging lists', () => {
  test('lists that agree give one token, under the symbol of the first', () => {
    expect(mergeLists([[entry()], [entry({ address: getAddress(address), symbol: 'ABC.e' })]])).toEqual([
      { chainId: '1', address, decimals: 6, tier: 'well-known', symbols: ['ABC', 'ABC.e'] },
    ])
  })

  test('lists that disagree on decimals give none', () => {
    expect(mergeLists([[entry({ isCurated: true })], [entry({ decimals: 18 })]])).toEqual([])
  })

  test.each([
    { decimals: undefined },
    { decimals: '6' },
    { decimals: 99 },
    { symbol: undefined },
    { symbol: 'USD\u0421' },
    { symbol: 'A B' },
    { symbol: '00' },
    { address: `0x${'0'.repeat(40)}` },
    { address: `0x${'0'.repeat(36)}1010` },
    { address: `0x${'E'.repeat(40)}` },
    { address: `0x${'dead'.repeat(9)}0000` },
    { address: '0x1234' },
  ])('%j is left out', (more) => {
    expect(mergeLists([[entry(more)]])).toEqual([])
  })

  test.each([
    ['single', [[entry(), entry()]]],
    ['well-known', [[entry({ isCurated: true })]]],
    ['reused', [[entry({ isCurated: true, symbol: 'UNI-V2' })]]],
  ])('a token can be %s', (tier, lists) => {
    expect(mergeLists(lists)).toMatchObject([{ tier }])
  })
})

describe('the table', () => {
  test.each([
    ['1', '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48', 'USDC', 6],
    ['1', '0xdAC17F958D2ee523a2206206994597C13D831ec7', 'USDT', 6],
    ['1', '0x6B175474E89094C44Da98b954EedeAC495271d0F', 'DAI', 18],
    ['1', '0x2260FAC5E5542a773Aa44fBCfeDf7C193bc2C599', 'WBTC', 8],
    ['56', '0x55d398326f99059fF775485246999027B3197955', 'USDT', 18],
    ['10', '0x7F5c764cBc14f9669B88837ca1490cCa17c31607', 'USDC.e', 6],
    ['137', '0x2791Bca1f2de4661ED88A30C99A7a9449Aa84174', 'USDC.e', 6],
    ['42161', '0xaf88d065e77c8cC2239327C5EDb3A432268e5831', 'USDC', 6],
  ])('on chain %s, %s is %s', async (chainId, address, symbol, decimals) => {
    expect((await loadTokenList(chainId)).at(address)).toMatchObject({ address, symbol, decimals, tier: 'well-known' })
  })

  test('an address is listed only on its own chain, and only if it is whole', async () => {
    expect((await loadTokenList('10')).at('0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48')).toBeUndefined()
    expect((await loadTokenList('1')).at(`0xa0b8${'1'.repeat(32)}eb48`)).toBeUndefined()
  })

  test.each(['31337', '1337', '1526618878'])('chain %s has no list', async (chainId) => {
    expect(await loadTokenList(chainId)).toBeUndefined()
  })

  test.each([
    ['1', 'STETH', ['stETH']],
    ['10', 'usdc.E', ['USDC.e']],
    ['10', 'USDC', ['USDC', 'USDC.e']],
    ['10', 'USDCxe', []],
    ['1', 'USD', []],
    ['1', '.*', []],
    ['1', '18', []],
    ['1', 'single', []],
    ['1', '', []],
  ])('on chain %s, %j is the symbol of %j', async (chainId, symbol, expected) => {
    const tokens = (await loadTokenList(chainId)).called(symbol)
    expect(tokens.map((token) => token.symbol).sort()).toEqual(expected)
  })

  test('every line is whole', () => {
    const lines = Object.values(tokenTable).flatMap((text) => text.split('\n'))
    const whole = /^0x[0-9a-f]{40} \d{1,2} (well-known|single|reused)( [\w.+-]+)+$/
    expect(lines.length).toBeGreaterThan(2000)
    expect(lines.filter((line) => !whole.test(line))).toEqual([])
  })
})
