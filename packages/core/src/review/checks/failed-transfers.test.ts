import { expect, test } from 'vitest'
import {
  BOB,
  call,
  SAFE,
  said,
  sent,
  simulated,
  TKN,
  TOKEN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkFailedTransfers } from './failed-transfers.js'

const tx = call(TOKEN, 'transfer(address,uint256)', BOB, 7n)
const check = (amounts, returnedFalse = false, probes = {}) => {
  const transfers = amounts.map((amount) => sent(TKN, SAFE, BOB, amount))
  const simulation = simulated({ madeCalls: [{ call: tx, returnedFalse, transfers }], probes })
  return said(checkFailedTransfers(transactionFacts({ tx, simulation })))
}

test('a transfer that returns false, is missing or is cut short', () => {
  expect(check([], true)).toMatch(/^transfer-failed: .*returns false/)
  expect(check([])).toContain('does not happen')
  expect(check([6n])).toContain('reports 6 TKN instead')
})

test('one that is reported, or shows in the balances, is fine', () => {
  expect(check([7n])).toBe('')
  expect(check([], false, { mismatches: [{ token: TOKEN, holder: BOB, reported: 0n, actual: 7n }] })).toBe('')
})
