import { zeroAddress } from 'viem'
import { expect, test } from 'vitest'
import {
  call,
  effectsOf,
  explainCall,
  log,
  meaningOf,
  SAFE,
  sent,
  TKN,
  TOKEN,
} from '../../../../test/support/review.js'

const deposit = log('Deposit(address indexed,uint256)', SAFE, 7n)
const minted = sent(TKN, zeroAddress, SAFE, 7n)

test('wrapping sends the coin, and unwrapping says how much', () => {
  expect(meaningOf({ ...call(TOKEN, 'deposit()'), value: 10n ** 18n })).toMatchObject({
    name: 'deposit',
    sentence: `Send 1 ETH to ${TOKEN}`,
  })
  expect(explainCall(TOKEN, 'withdraw(uint256)', 7n)).toMatchObject({
    name: 'withdraw',
    actions: [],
    heading: 'Unwrap or withdraw 7 TKN',
  })
})

test('a deposit is a mint, and a withdrawal a burn', () => {
  expect(effectsOf(deposit)).toEqual([minted])
  expect(effectsOf(log('Withdrawal(address indexed,uint256)', SAFE, 7n))).toEqual([sent(TKN, SAFE, zeroAddress, 7n)])
})

test('a mint that is also reported as a transfer counts once', () => {
  const mint = log('Transfer(address indexed,address indexed,uint256)', zeroAddress, SAFE, 7n)
  expect(effectsOf(deposit, mint)).toEqual([minted])
})
