import { expect, test } from 'vitest'
import {
  ALICE,
  BOB,
  codes,
  LIKE_ALICE,
  SAFE,
  sent,
  simulated,
  TARGET,
  TOKEN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { wordingOf } from '../wording.js'
import { checkIncomingTokens, checkTokenSymbols } from './token-symbol.js'

const KNOWN = [
  [TOKEN, 'USDC'],
  [ALICE, 'DAI'],
]
const wordsWith = (token, symbol, more) =>
  wordingOf({
    chain: { currency: 'ETH' },
    names: {
      safe: SAFE,
      labels: [],
      contracts: [],
      tokens: [[token, { symbol, decimals: 0 }]],
      knownSymbols: KNOWN,
      ...more,
    },
  })
const five = (words, token) => words.amount({ standard: 'erc20', token }, 5n)

test.each([
  'USDC',
  'usdc',
  'USD\u0421',
  'U\u200bSDC',
  'ＵＳＤＣ',
  'ꓴꓢꓓꓚ',
  'ÚSDC',
  'U5DC',
  'USDC ',
  'DAl',
  'ETH',
  '\u0395TH',
])('a second token called %j', (symbol) => {
  const words = wordsWith(TARGET, symbol)
  expect(codes(checkTokenSymbols({ words }))).toEqual(['lookalike-token'])
  expect(five(words, TARGET)).toContain(TARGET)
})

test.each([
  [TOKEN, 'USDC'],
  [TARGET, 'USDT'],
  [TARGET, 'USDC.e'],
  [TARGET, 'WETH'],
])('%s called %s is itself', (token, symbol) => {
  const words = wordsWith(token, symbol)
  expect([checkTokenSymbols({ words }), five(words, token)]).toEqual([[], `5 ${symbol}`])
})

test('being listed later clears nothing; a name ends the warning, and the address stays', () => {
  const listed = wordsWith(TARGET, 'USDC', { knownSymbols: [...KNOWN, [TARGET, 'USDC']] })
  expect(codes(checkTokenSymbols({ words: listed }))).toEqual(['lookalike-token'])
  const named = wordsWith(TARGET, 'USDC', { labels: [[TARGET, 'bridged']] })
  expect([checkTokenSymbols({ words: named }), five(named, TARGET)]).toEqual([[], `5 of the token "USDC" at ${TARGET}`])
})

test.each([
  [LIKE_ALICE, ['lookalike-address']],
  [ALICE, []],
])('the token %s comes in', (token, expected) => {
  const simulation = simulated({ transfers: [sent({ standard: 'erc20', token }, BOB, SAFE, 5n)] })
  expect(codes(checkIncomingTokens(transactionFacts({ simulation })))).toEqual(expected)
})
