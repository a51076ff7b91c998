import { expect, test } from 'vitest'
import {
  ALICE,
  BOB,
  call,
  codes,
  SAFE,
  sent,
  simulated,
  TARGET,
  TKN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkOutflows } from './outflows.js'

const COIN = { standard: 'coin' }
const tx = call(TARGET, 'trade(address)', BOB)
const check = (...transfers) =>
  codes(checkOutflows(transactionFacts({ tx, simulation: simulated({ madeCalls: [{ call: tx, transfers }] }) })))
const pays = sent(TKN, SAFE, TARGET, 100n)

test('assets leave, and nothing comes back', () => {
  expect(check(pays)).toEqual(['undeclared-outflow'])
  expect(check(pays, sent(COIN, TARGET, SAFE, 100n))).toEqual([])
})

test('the proceeds go to someone whom the calldata names, whatever trifle comes back', () => {
  expect(check(pays, sent(COIN, TARGET, BOB, 99n), sent(COIN, TARGET, SAFE, 1n))).toEqual(['foreign-receiver'])
  expect(check(pays, sent(COIN, TARGET, BOB, 1n), sent(COIN, TARGET, SAFE, 99n))).toEqual([])
  expect(check(pays, sent(COIN, TARGET, ALICE, 50n), sent(COIN, TARGET, SAFE, 50n))).toEqual([])
})
