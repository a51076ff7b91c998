import { maxUint256 } from 'viem'
import { expect, test } from 'vitest'
import { approved, BOB, codes, facts, SAFE, sent, TKN } from '../../../../../test/support/review.js'
import { checkApproval } from './approval.js'

test.each([
  ['an amount', approved(7n), ['token-approval']],
  ['the most that there is', approved(maxUint256), ['unlimited-approval']],
  ['the most that 96 bits hold', approved(2n ** 96n - 1n), ['unlimited-approval']],
  ['every NFT', approved('all'), ['unlimited-approval']],
  ['a message marked as signed', { kind: 'message' }, ['undecoded-call']],
  ['an approval taken back', approved(0n), []],
  ['a payment', sent(TKN, SAFE, BOB, 7n), []],
])('%s', (_, action, expected) => {
  expect(codes(checkApproval(action, facts()))).toEqual(expected)
})
