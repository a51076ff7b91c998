import { expect, test } from 'vitest'
import {
  ALICE,
  approved,
  BOB,
  call,
  codes,
  explainAll,
  facts,
  LIKE_ALICE,
  SAFE,
  said,
  sent,
  TARGET,
  TKN,
  TOKEN,
} from '../../../../../test/support/review.js'
import { checkLookalike, checkLookalikeArguments } from './lookalike.js'

test.each([
  ['recipient', (to) => sent(TKN, SAFE, to, 7n)],
  ['recipient', (receiver) => ({ kind: 'vault', vault: TARGET, receiver })],
  ['spender', (spender) => approved(7n, { spender })],
  ['new holder', (holder) => ({ kind: 'control', holder })],
  ['new owner', (added) => ({ kind: 'owners', safe: SAFE, added })],
])('a %s that only looks like a known address', (role, actionFor) => {
  const check = (address) => said(checkLookalike(actionFor(address), facts()))
  expect(check(LIKE_ALICE)).toContain(`lookalike-address: The ${role} ${LIKE_ALICE} starts and ends like ${ALICE}`)
  expect([check(ALICE), check(BOB)]).toEqual(['', ''])
})

test('taking an approval back from a lookalike is harmless', () => {
  expect(checkLookalike(approved(0n, { spender: LIKE_ALICE }), facts())).toEqual([])
})

test.each([
  [LIKE_ALICE, ['lookalike-address']],
  [ALICE, []],
])('%s deep in the arguments of a function with no actions', (address, expected) => {
  const [explained] = explainAll(
    call(
      TARGET,
      'setup(address[],uint256,address,bytes,address,uint256,address)',
      [TOKEN, address],
      1n,
      TOKEN,
      '0x',
      TOKEN,
      0n,
      TOKEN,
    ),
  )
  expect(codes(checkLookalikeArguments(explained, facts()))).toEqual(expected)
})
