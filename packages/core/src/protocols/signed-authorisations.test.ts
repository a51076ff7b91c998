import { maxUint256, zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import { alarmsOfMessage, wordsOfMessage } from '../../../../test/support/order-findings.js'
import { typedAs } from '../../../../test/support/orders.js'
import { BOB, SAFE, TOKEN } from '../../../../test/support/review.js'

const MORPHO = 'Authorization(address authorizer,address authorized,bool isAuthorized,uint256 nonce,uint256 deadline)'
const COMPOUND = 'Authorization(address owner,address manager,bool isAllowed,uint256 nonce,uint256 expiry)'
const VAULT = 'AuthorizeOperator(address controller,address operator,bool approved,bytes32 nonce,uint256 deadline)'
const CREDIT = 'DelegationWithSig(address delegatee,uint256 value,uint256 nonce,uint256 deadline)'
const VOTES = 'Delegation(address delegatee,uint256 nonce,uint256 expiry)'
const signed = (type, message) => typedAs(type, message, { verifyingContract: TOKEN })

test.each([
  [MORPHO, { authorized: BOB, isAuthorized: true }, { isAuthorized: false }, 'withdraw and borrow against ALL'],
  [COMPOUND, { manager: BOB, isAllowed: true }, { isAllowed: false }, 'withdraw and borrow against ALL'],
  [VAULT, { operator: BOB, approved: true }, { approved: false }, 'move ALL'],
  [CREDIT, { delegatee: BOB, value: 7n }, { value: 0n }, 'a debt of up to 7 TKN'],
  [CREDIT, { delegatee: BOB, value: maxUint256 }, { value: 0n }, 'UNLIMITED'],
  [VOTES, { delegatee: BOB }, { delegatee: SAFE }, 'vote with'],
  [VOTES, { delegatee: BOB }, { delegatee: zeroAddress }, 'vote with'],
])('%s warns, and its revocation does not', (type, grant, revocation, words) => {
  expect(wordsOfMessage(signed(type, grant))[0]).toContain(words)
  expect(alarmsOfMessage(signed(type, grant))).toEqual(['operator-approval'])
  expect(alarmsOfMessage(signed(type, { ...grant, ...revocation }))).toEqual([])
})

test('a revocation with one more field is not believed', () => {
  const typed = signed(MORPHO.replace(')', ',address heir)'), { authorized: BOB, isAuthorized: false, heir: BOB })
  expect(alarmsOfMessage(typed)).toEqual(['unrecognised-message'])
})
