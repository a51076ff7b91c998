import { expect, test } from 'vitest'
import {
  ALICE,
  addressOf,
  BOB,
  batch,
  call,
  codes,
  SAFE,
  SETTINGS,
  simulated,
  TARGET,
  TOKEN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkControl } from './control.js'

const DEAD = '0x000000000000000000000000000000000000dEaD'
const NEW = `0x${'6'.repeat(40)}`
const TEAM = { ...SETTINGS, owners: [ALICE, BOB], threshold: 2, version: '1.4.1' }

const add = (owner, threshold) => call(SAFE, 'addOwnerWithThreshold(address,uint256)', owner, threshold)
const setThreshold = (threshold) => call(SAFE, 'changeThreshold(uint256)', threshold)
const relayed = ({ to, data }) =>
  call(
    TARGET,
    'executeBatch(address[],uint256[],bytes[],bytes32,bytes32)',
    [to],
    [0n],
    [data],
    ...Array(2).fill(`0x${'0'.repeat(64)}`),
  )

function judge(tx, stages = [TEAM], more = {}) {
  const control = { starts: new Map([[SAFE, stages]]), tokens: new Set([TOKEN]) }
  const simulation = { status: 'skipped', reason: '' }
  return codes(checkControl(transactionFacts({ tx, control, simulation, safe: undefined, ...more })))
}

test.each([
  ['a new owner who is enough', add(NEW, 1n), ['owner-takeover']],
  ['one who is not', add(NEW, 2n), []],
  ['one that poses as a token', add(TOKEN, 1n), ['owner-takeover']],
  ['a step that a later one undoes', batch([add(NEW, 1n), setThreshold(2n)]), []],
  ['an undoing that another contract may drop', batch([add(NEW, 1n), relayed(setThreshold(2n))]), ['owner-takeover']],
  ['both steps through other contracts', batch([relayed(add(NEW, 1n)), relayed(setThreshold(2n))]), ['owner-takeover']],
  ['a lower threshold alone', setThreshold(1n), []],
  ['a dead owner who is needed', add(DEAD, 3n), ['unreachable-threshold']],
  ['a token that is needed', add(TOKEN, 3n), ['unreachable-threshold']],
  ['a dead owner who is not', add(DEAD, 1n), []],
  ['a threshold that the Safe refuses', setThreshold(3n), []],
])('%s', (_, tx, expected) => expect(judge(tx)).toEqual(expected))

test('a change that adds nothing to what the queue does is left alone', () => {
  const taken = { ...TEAM, owners: [NEW, TARGET, ALICE, BOB], threshold: 1 }
  expect(judge(setThreshold(2n), [TEAM, taken])).toEqual([])
  expect(judge(setThreshold(1n), [TEAM, { ...taken, threshold: 3 }])).toEqual(['owner-takeover'])
})

test('no snapshot, missing or false, hides that an old Safe comes to own itself', () => {
  const old = { domain: { signsChainId: false } }
  const claimed = { ...TEAM, owners: [SAFE, ALICE], threshold: 1, version: '1.1.1' }
  expect(judge(add(SAFE, 2n), [], old)).toEqual(['self-owner'])
  expect(judge(add(SAFE, 2n), [claimed], old)).toEqual(['self-owner'])
  const upgrade = { ...call(addressOf('1.4.1', 'safeMigration'), 'migrateSingleton()'), operation: 1 }
  expect(judge(batch([add(SAFE, 2n), upgrade], addressOf('1.4.1', 'multiSend')), [], old)).toEqual([])
})

test('a threshold that is written past the owners locks the Safe', () => {
  const written = (threshold) => ({ safe: TEAM, simulation: simulated({ after: { ...TEAM, threshold } }) })
  expect([0, 2, 3].map((threshold) => judge({}, [TEAM], written(threshold)))).toEqual([
    ['unreachable-threshold'],
    [],
    ['unreachable-threshold'],
  ])
})
