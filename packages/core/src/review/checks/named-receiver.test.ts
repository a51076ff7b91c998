import { pad, zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { BOB, codes, facts, SAFE, TARGET, typed } from '../../../../../test/support/review.js'
import { parseSignature } from '../../abi/entries.js'
import { checkNamedReceiver, checkTypedReceiver } from './named-receiver.js'

function found(signature, args) {
  const decoding = { entry: parseSignature(signature), args, exact: true }
  return codes(checkNamedReceiver({ abiSource: 'a file', decoding, from: SAFE, to: TARGET }, facts()))
}

test.each([
  ['swap((address srcReceiver, address dstReceiver) desc)', (to) => [[BOB, to]]],
  ['unoswapTo(address _to)', (to) => [to]],
  ['supply(address asset, address onBehalfOf)', (to) => [BOB, to]],
  ['bridgeTokens(bytes32 mintRecipient)', (to) => [pad(to).toLowerCase()]],
  ['depositMany((address receiver)[] deposits)', (to) => [[[SAFE], [to]]]],
])('%s', (signature, args) => {
  expect(found(signature, args(BOB))).toEqual(['foreign-receiver'])
  for (const own of [SAFE, zeroAddress, TARGET]) expect(found(signature, args(own))).toEqual([])
})

test.each([
  ['setSwapFeeRecipient(address recipient)', [BOB]],
  ['addBridge(address to)', [BOB]],
  ['swap(address feeRecipient)', [BOB]],
  ['swap((address to, bytes data)[] steps)', [[[BOB, '0x']]]],
  ['mint(address to)', [BOB]],
])('%s has no receiver', (signature, args) => {
  expect(found(signature, args)).toEqual([])
})

test.each([
  ['LimitOrder', BOB, ['foreign-receiver']],
  ['LimitOrder', SAFE, []],
  ['Mail', BOB, []],
])('an unknown %s for %s', (kind, receiver, expected) => {
  expect(codes(checkTypedReceiver(typed(kind, { legs: [{ receiver }] }), facts()))).toEqual(expected)
})
