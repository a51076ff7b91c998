import { expect, test } from 'vitest'
import {
  ALICE,
  addressOf,
  BOB,
  batch,
  call,
  explainAll,
  facts,
  SAFE,
  SETTINGS,
  TARGET,
  TOKEN,
} from '../../../../../test/support/review.js'
import { checkCalls } from './calls.js'

const add = (safe, owner) => call(safe, 'addOwnerWithThreshold(address,uint256)', owner, 1n)

test('a finding names its call, at any depth', () => {
  const pay = { to: ALICE, value: 7n }
  const nested = (last) => explainAll(batch([pay, batch([last])], addressOf('1.4.1', 'multiSend')))
  const found = checkCalls(nested(call(SAFE, 'enableModule(address)', BOB)), facts())
  expect(found).toMatchObject([
    { code: 'module-enabled', call: '2.1' },
    { code: 'unknown-module', call: '2.1' },
  ])
  expect(checkCalls(nested(pay), facts())).toEqual([])
})

test.each([
  ['this Safe', SAFE, 'From 1 of 2 to 1 of 3.'],
  ['another Safe', TARGET, 'From 1 of 1 to 1 of 2.'],
])('a change of settings after a change to %s', (_, safe, shift) => {
  const calls = explainAll(batch([add(safe, BOB), add(SAFE, TOKEN)]))
  expect(checkCalls(calls, facts(), SETTINGS).at(-1).message).toContain(shift)
})
