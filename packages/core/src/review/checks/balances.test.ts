import { expect, test } from 'vitest'
import { BOB, call, SAFE, said, simulated, TOKEN, transactionFacts } from '../../../../../test/support/review.js'
import { checkBalances } from './balances.js'

const tx = call(TOKEN, 'transfer(address,uint256)', BOB, 7n)
const check = (holder, reported, actual) => {
  const simulation = simulated({ probes: { mismatches: [{ token: TOKEN, holder, reported, actual }] } })
  return said(checkBalances(transactionFacts({ tx, simulation })))
}

test('a token that takes more, or gives less, than it reports', () => {
  expect(check(SAFE, -7n, -900n)).toMatch(/^balance-mismatch: .*a loss of 7 TKN.*a loss of 900 TKN/)
  expect(check(BOB, 7n, 0n)).toContain('show no change')
})

test('a silent token that does what was asked, or an unreported gain, is fine', () => {
  expect([check(SAFE, 0n, -7n), check(BOB, 0n, 7n), check(SAFE, 0n, 3n)]).toEqual(['', '', ''])
})
