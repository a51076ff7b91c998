import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import {
  ALICE,
  approved,
  BOB,
  codes,
  facts,
  SAFE,
  sent,
  TARGET,
  TKN,
  TOKEN,
} from '../../../../../test/support/review.js'
import { checkRecipient } from './recipient.js'

const pay = (to) => sent(TKN, SAFE, to, 7n)
const deposit = (receiver) => ({ kind: 'vault', vault: TARGET, receiver })

test.each([
  ['a payment to the zero address', pay(zeroAddress), ['burn']],
  ['a payment to the dead address', pay('0x000000000000000000000000000000000000dEaD'), ['burn']],
  ['a payment to the token itself', pay(TOKEN), ['burn']],
  ['a payment to a stranger', pay(BOB), ['first-time-recipient']],
  ['a payment to a known address', pay(ALICE), []],
  ['a deposit for the vault itself', deposit(TARGET), ['burn']],
  ['a deposit for a known address', deposit(ALICE), []],
  ['an approval, which has no recipient', approved(7n), []],
])('%s', (_, action, expected) => {
  expect(codes(checkRecipient(action, facts()))).toEqual(expected)
})
