import { expect, test } from 'vitest'
import { ALICE, BOB, codes, facts, SAFE, SETTINGS, said, sent, TKN } from '../../../../../test/support/review.js'
import { checkOwners } from './owners.js'

const owners = (change) => ({ kind: 'owners', safe: SAFE, ...change })

test.each([
  ['a new threshold', owners({ threshold: 2n }), SETTINGS, ['threshold-change']],
  ['a new owner and threshold', owners({ added: BOB, threshold: 2n }), SETTINGS, ['owner-change', 'threshold-change']],
  ['a new owner at the same threshold', owners({ added: BOB, threshold: 1n }), SETTINGS, ['owner-change']],
  ['the same offline', owners({ added: BOB, threshold: 1n }), undefined, ['owner-change', 'threshold-change']],
  ['a swap', owners({ added: BOB, removed: ALICE }), undefined, ['owner-change']],
  ['a payment to an owner', sent(TKN, SAFE, ALICE, 7n), SETTINGS, []],
])('%s', (_, action, before, expected) => {
  expect(codes(checkOwners(action, facts({ before })))).toEqual(expected)
})

test('it says how many of how many must sign, before and after', () => {
  const around = facts({ before: SETTINGS, after: { ...SETTINGS, owners: [ALICE, BOB] } })
  expect(said(checkOwners(owners({ added: BOB }), around))).toBe('owner-change: Do it. From 1 of 1 to 1 of 2.')
})
