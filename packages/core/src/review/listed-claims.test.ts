import { expect, test } from 'vitest'
import { codes, SAFE, TARGET } from '../../../../test/support/review.js'
import { checkTokenSymbols } from './checks/token-symbol.js'
import { addressesInCalls, TokenFinder } from './decode/tokens.js'
import { compareWithList } from './listed-claims.js'
import { loadTokenList } from './token-list.js'
import { wordingOf } from './wording.js'

const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'
const DAI = '0x6B175474E89094C44Da98b954EedeAC495271d0F'
const KNC = '0xdeFA4e8a7bcBA345F687a2f1456F5Edd9CE97202'
const BRIDGED_USDC = '0xFF970A61A04b1cA14834A43f5dE4533eBDDB5CC8'
const ARBITRUM_USDT = '0xFd086bC7CD5C481DCC9C85ebE478A1C0b69FCbb9'
const CELO = '0x471EcE3750Da237f93B8E339c536989b8978a438'

const wordsOf = (tokens, { currency = 'ETH', knownSymbols } = {}) =>
  wordingOf({ chain: { currency }, names: { safe: SAFE, labels: [], contracts: [], tokens, knownSymbols } })

/** The findings, and the words for five whole tokens, when the chain gives these answers. */
async function judge(chainId, token, symbol, decimals, more) {
  const words = wordsOf([[token, compareWithList(await loadTokenList(chainId), token, { symbol, decimals })]], more)
  return [codes(checkTokenSymbols({ words })), words.amount({ standard: 'erc20', token }, 5n * 10n ** BigInt(decimals))]
}

test.each([
  ['1', USDC, 'USDC', 6, [], '5 USDC'],
  ['1', USDC, 'USDC', 18, ['token-decimals'], '5 USDC'],
  ['1', TARGET, 'USDC', 6, ['lookalike-token'], TARGET],
  ['1', TARGET, 'USD\u0421', 6, ['lookalike-token'], TARGET],
  ['42161', TARGET, 'USDT', 6, ['lookalike-token'], TARGET],
  ['8453', TARGET, 'USDT', 6, ['lookalike-token'], TARGET],
  ['1', DAI, 'USDC', 18, ['lookalike-token'], DAI],
  ['1', DAI, 'NEWDAI', 18, [], '5 NEWDAI'],
  ['1', TARGET, 'UNHEARD', 18, [], '5 UNHEARD'],
  ['1', TARGET, 'UNI-V2', 18, [], TARGET],
  ['1', TARGET, 'GOLD', 18, [], TARGET],
  ['100', TARGET, 'EURe', 18, [], TARGET],
  ['1', KNC, 'KNC', 18, [], KNC],
  ['42161', BRIDGED_USDC, 'USDC', 6, [], '5 USDC.e'],
  ['42161', ARBITRUM_USDT, 'USD₮0', 6, [], '5 USDT0'],
])('on chain %s, %s says %s and %i', async (chainId, token, symbol, decimals, found, shown) => {
  expect(await judge(chainId, token, symbol, decimals)).toEqual([found, expect.stringContaining(shown)])
})

test("a listed token imitates neither the coin nor the Safe's older token", async () => {
  expect(await judge('42220', CELO, 'CELO', 18, { currency: 'CELO' })).toEqual([[], expect.stringContaining(CELO)])
  expect((await judge('1', USDC, 'USDC', 6, { knownSymbols: [[TARGET, 'USDC']] }))[0]).toEqual([])
})

test('a listed address that gives no decimals borrows nothing', async () => {
  expect(compareWithList(await loadTokenList('1'), USDC, {})).toEqual({})
})

test('the addresses in calls are named if they are listed, and can still be learnt', async () => {
  const finder = new TokenFinder({ chain: { chainId: '1' } })
  const calls = [
    { to: USDC, data: '0x12345678', decoding: { args: [[DAI, TARGET], 5n] } },
    { to: KNC, data: '0x' },
  ]
  await finder.learnListed(addressesInCalls(calls))
  const words = wordsOf([...finder.found])
  expect([USDC, DAI, TARGET, KNC].map((each) => words.name(each))).toEqual([
    `${USDC} (USDC)`,
    `${DAI} (DAI)`,
    TARGET,
    KNC,
  ])
  await finder.learn([USDC])
  expect(finder.found.get(USDC)).toMatchObject({ symbol: 'USDC', decimals: 6, listed: true })
})
