import { expect, test } from 'vitest'
import { said, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkSimulation } from './simulation.js'

const reverted = simulated({ status: 'reverted' })
const check = (simulation, tx) => said(checkSimulation(transactionFacts({ simulation, tx, reason: 'why' })))

test.each([
  ['was skipped', { status: 'skipped' }, /^not-simulated: It was not simulated: why\.$/],
  ['reverted', reverted, /^will-revert: It fails as things stand: why\. What/],
  ['is in doubt', simulated({ doubt: 'a precompile' }), /^not-simulated: Part of it .*a precompile/],
  ['saw no storage', simulated({ storage: undefined }), /^not-simulated: .*so writes to/],
  ['saw no effects either', simulated({ storage: undefined, effects: undefined }), /^not-simulated: .*so its effects/],
])('a simulation that %s', (_, simulation, expected) => {
  expect(check(simulation)).toMatch(expected)
})

test('a whole, successful simulation raises nothing', () => {
  expect(check(simulated())).toBe('')
})
