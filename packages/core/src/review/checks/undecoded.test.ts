import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import {
  BOB,
  batch,
  call,
  codes,
  encode,
  explainAll,
  facts,
  TARGET,
  TOKEN,
} from '../../../../../test/support/review.js'
import { checkNoCode, checkUndecoded } from './undecoded.js'

const known = call(TOKEN, 'transfer(address,uint256)', BOB, 7n)
const mystery = call(TARGET, 'mystery()')
const explained = (tx, more) => ({ ...explainAll(tx)[0], ...more })

test.each([
  ['calldata for no code', known, false, ['call-to-no-code']],
  ['calldata for a contract', known, true, []],
  ['calldata offline', known, undefined, []],
  ['a plain payment', { to: BOB, value: 7n }, false, []],
])('%s', (_, tx, hasCode, expected) => {
  expect(codes(checkNoCode(explained(tx, { hasCode }), facts()))).toEqual(expected)
})

test.each([
  ['an unknown function', explained(mystery), 'No known ABI fits'],
  ['a failed lookup', explained(mystery, { lookupFailure: 'It timed out.' }), 'It timed out.'],
  ['extra bytes', explained({ ...known, data: `${known.data}00` }), 'does not encode back'],
  ['a malformed batch', explained({ ...batch([]), data: encode('multiSend(bytes)', '0x00') }), 'is malformed'],
  ['an unknown hash', explained(call(TARGET, 'approveHash(bytes32)', zeroHash)), 'is unknown here'],
])('%s is undecoded', (_, given, why) => {
  expect(checkUndecoded(given, facts())).toMatchObject([
    { code: 'undecoded-call', message: expect.stringContaining(why) },
  ])
})

test.each([
  ['a known function', explained(known)],
  ['no calldata', explained({})],
  ['no code, which has its own finding', explained(mystery, { hasCode: false })],
  ['an untrusted delegatecall, which has a graver one', explained({ ...mystery, operation: 1 })],
])('nothing for %s', (_, given) => {
  expect(checkUndecoded(given, facts())).toEqual([])
})
