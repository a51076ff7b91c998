import { expect, test } from 'vitest'
import { codes, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkSafeTxGas } from './safe-tx-gas.js'

const check = (safeTxGas, simulation = simulated({ innerGas: 50_000n })) =>
  codes(checkSafeTxGas(transactionFacts({ tx: { safeTxGas }, simulation })))

test('a safeTxGas that does not cover the call, or is not known to', () => {
  expect([check(50_000n), check(90_000n, { status: 'skipped' })]).toEqual([['low-safe-tx-gas'], ['low-safe-tx-gas']])
  expect([check(0n), check(90_000n)]).toEqual([[], []])
})
