import { expect, test } from 'vitest'
import { typedAs } from '../../../../../test/support/orders.js'
import {
  ALICE,
  BOB,
  codes,
  explainAll,
  LIKE_ALICE,
  messageFacts,
  SAFE,
  TOKEN,
  typed,
} from '../../../../../test/support/review.js'
import { checkMessage } from './message.js'

const PERMIT = 'Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)'
const PAYMENT =
  'TransferWithAuthorization(address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce)'
const permit = (value, chainId = 1n, type = PERMIT) =>
  typedAs(type, { spender: BOB, value }, { verifyingContract: TOKEN, chainId })
const payment = typedAs(PAYMENT, { from: SAFE, to: ALICE, value: 7n }, { verifyingContract: TOKEN })
const OLD = { domain: { signsChainId: false } }

test.each([
  ['text', 'Hello', {}, []],
  ['text for an old Safe', 'Hello', OLD, ['replayable-signature']],
  ['a permit', permit(7n), {}, ['token-approval']],
  ['a permit for nothing', permit(0n), {}, []],
  ['the same for an old Safe', permit(0n), OLD, ['replayable-signature']],
  ['the same for another chain', permit(0n, 10n), {}, ['other-chain']],
  ['the same with one more field', permit(0n, 1n, PERMIT.replace(')', ',bool all)')), {}, ['unrecognised-message']],
  ['a payment', payment, {}, ['token-approval']],
  ['an unknown kind', typed('Order', { taker: ALICE }), {}, ['unrecognised-message', 'unknown-message']],
  [
    'an unknown kind with a lookalike',
    typed('Order', { taker: LIKE_ALICE }),
    {},
    ['lookalike-address', 'unrecognised-message', 'unknown-message'],
  ],
  ["another Safe's message", typed('SafeMessage', { message: '0x12' }), {}, ['undecoded-call', 'unknown-message']],
  ['a transaction', typed('SafeTx', {}), { calls: explainAll({}) }, ['not-simulated']],
  [
    'a dangerous transaction',
    typed('SafeTx', {}),
    { calls: explainAll({ operation: 1 }) },
    ['untrusted-delegatecall', 'not-simulated'],
  ],
])('%s', (_, content, more, expected) => {
  expect(codes(checkMessage(messageFacts(content, more)))).toEqual(expected)
})
