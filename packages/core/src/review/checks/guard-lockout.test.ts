import { expect, test } from 'vitest'
import { BOB, codes, SETTINGS, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkGuardLockout } from './guard-lockout.js'

test.each([
  ['fails', ['guard-lockout']],
  ['unknown', ['not-simulated']],
  ['succeeds', []],
])('a new guard whose removal %s', (guardRemoval, expected) => {
  const simulation = simulated({ after: { ...SETTINGS, guard: BOB }, probes: { guardRemoval } })
  expect(codes(checkGuardLockout(transactionFacts({ simulation })))).toEqual(expected)
})
