import { expect, test } from 'vitest'
import { alarmsOfMessage, wordsOfMessage } from '../../../../test/support/order-findings.js'
import { LATER, typedAs } from '../../../../test/support/orders.js'
import { BOB, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'

const REACTOR = '0x00000011F84B9aa48e5f8aA8B9897600006289Be'
const INFO =
  'OrderInfo(address reactor,address swapper,uint256 nonce,uint256 deadline,address additionalValidationContract,bytes additionalValidationData)'
const DUTCH = `V2DutchOrder(OrderInfo info,address cosigner,address baseInputToken,uint256 baseInputStartAmount,uint256 baseInputEndAmount,DutchOutput[] baseOutputs)DutchOutput(address token,uint256 startAmount,uint256 endAmount,address recipient)${INFO}`

const withWitness = (type, witness, spender = REACTOR) =>
  typedAs(
    `PermitWitnessTransferFrom(TokenPermissions permitted,address spender,uint256 nonce,uint256 deadline,${type.split('(')[0]} witness)TokenPermissions(address token,uint256 amount)${type}`,
    { permitted: { token: TOKEN, amount: 7n }, spender, nonce: 0n, deadline: LATER, witness },
    { chainId: 1n },
  )
const output = (recipient, endAmount) => ({ token: TOKEN, startAmount: 2n * endAmount, endAmount, recipient })
const dutch = (baseOutputs, spender) => withWitness(DUTCH, { baseOutputs }, spender)
const other = (recipient) => withWitness('Trade(address recipient)', { recipient })

test('an order in words', () => {
  expect(wordsOfMessage(dutch([output(SAFE, 400n)]))).toEqual([
    `Let ${REACTOR} spend 7 TKN`,
    'Sell at most 7 TKN on UniswapX, until 2033-05-18 03:33 UTC',
    `In return, between 800 TKN and 400 TKN goes to this Safe ${SAFE}`,
  ])
})

test.each([
  ['an order with a fee', dutch([output(SAFE, 400n), output(BOB, 1n)]), []],
  ['an order that mostly pays another', dutch([output(SAFE, 1n), output(BOB, 400n)]), ['foreign-receiver']],
  ['an order for nothing', dutch([]), ['nothing-in-return']],
  ['an order whose spender is no reactor', dutch([output(SAFE, 400n)], TARGET), ['unverified-contract']],
  ['another witness', other(SAFE), ['unrecognised-message']],
  ['another witness that pays another', other(BOB), ['foreign-receiver', 'unrecognised-message']],
])('%s', (_, typed, more) => {
  expect(alarmsOfMessage(typed)).toEqual([...more, 'token-approval'].sort())
})
