import { expect, test } from 'vitest'
import { ALICE, BOB, codes, facts, SAFE, TARGET, TKN } from '../../../../../test/support/review.js'
import { checkReceiver } from './receiver.js'

const swap = (receiver, more) => ({ kind: 'exchange', receiver, ...more })

test.each([
  ['a swap for the Safe', swap(SAFE), SAFE, []],
  ['a swap for a contact', swap(ALICE), SAFE, ['foreign-receiver']],
  ["a timelock's swap for itself", swap(TARGET), TARGET, []],
  ["a timelock's swap for the Safe", swap(SAFE), TARGET, []],
  ["a timelock's swap for another", swap(BOB), TARGET, ['foreign-receiver']],
  ['a fee', swap(BOB, { isFee: true }), SAFE, []],
  ['a bridge for the Safe', swap(SAFE, { bridged: { asset: TKN, amount: 1n } }), SAFE, ['unchecked-destination']],
  ['a deposit for the Safe', { kind: 'vault', receiver: SAFE }, SAFE, []],
  ['a deposit for another', { kind: 'vault', receiver: BOB }, SAFE, ['foreign-receiver']],
])('%s', (_, action, caller, expected) => {
  expect(codes(checkReceiver(action, facts({ caller })))).toEqual(expected)
})
