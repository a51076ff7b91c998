import { expect, test } from 'vitest'
import { BOB, facts, SAFE, TARGET, TOKEN } from '../../../../../test/support/review.js'
import { checkLeftInRouter } from './left-in-router.js'

const step = (path, custody, more) => ({
  ...{ path, from: SAFE, deferred: false, ...more },
  actions: [{ kind: 'exchange', sentence: ['Swap'], custody: { router: TARGET, ...custody } }],
})
const takes = { token: TOKEN }

test.each([
  ['at once', step('2', { takes }), []],
  ['in part', step('2', { takes: { ...takes, amount: 5n } }), ['1']],
  ['days later', step('2', { takes }, { deferred: true }), ['1']],
  ['by another contract, which may pass over a failure', step('2', { takes }, { from: BOB }), ['1']],
])('proceeds that are taken out %s', (_, later, paths) => {
  const found = checkLeftInRouter([step('1', { leaves: { token: TOKEN } }), later], facts())
  expect(found.map(({ call }) => call)).toEqual(paths)
})
