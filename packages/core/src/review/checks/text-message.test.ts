import { expect, test } from 'vitest'
import { BOB, codes } from '../../../../../test/support/review.js'
import { checkHashAsText, checkSignIn } from './text-message.js'

const safe = '0x64Fb489145aEe1026F1033b914C1EF49645d26Fc'
const signIn = (account, chain, statement = 'Hello') => [
  ...['a.example wants you to sign in with your Ethereum account:', account, '', statement, ''],
  ...['URI: https://a.example', 'Version: 1', `Chain ID: ${chain}`, 'Nonce: 12345678'],
]

test.each(['\n', '\r\n', '\r', ' \n', '\u2028', '\\n', ' '])('a sign-in whose lines end in %j', (end) => {
  const found = (...parts) => codes(checkSignIn(signIn(...parts).join(end), { safe, chainId: '1' }))
  expect(found(safe, 1)).toEqual([])
  expect(found(safe.toLowerCase(), 1)).toEqual([])
  expect(found(safe, 10)).toEqual(['other-chain'])
  expect(found(BOB, 1, `For ${safe}`)).toEqual(['other-account'])
  expect(found(safe, 10, 'Chain ID: 1')).toEqual(['other-chain'])
})

test('other text may name any chain and account', () => {
  expect(checkSignIn(`I vote for ${BOB}\nChain ID: 10`, { safe, chainId: '1' })).toEqual([])
})

test.each([
  [`0x${'aB'.repeat(32)}`, ['hash-message']],
  [`${'ab'.repeat(32)}\n`, ['hash-message']],
  [`\u0001${'a'.repeat(31)}`, ['hash-message']],
  ['k#8~Qz]2^mV{r7|aP;0x@Lw<9e*Yb=3T', ['hash-message']],
  ["I agree, and it's 32 bytes long.", []],
  [`I vote for proposal 0x${'ab'.repeat(32)}`, []],
  [safe, []],
])('the text %j', (text, expected) => {
  expect(codes(checkHashAsText(text))).toEqual(expected)
})
