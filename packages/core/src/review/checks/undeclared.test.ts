import { pad, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import {
  approved,
  BOB,
  call,
  LIKE_ALICE,
  log,
  reportsOf,
  SAFE,
  SETTINGS,
  said,
  sent,
  simulated,
  TKN,
  TOKEN,
  transactionFacts,
} from '../../../../../test/support/review.js'
import { checkUndeclared } from './undeclared.js'

const check = (run, tx) => said(checkUndeclared(transactionFacts({ tx, simulation: simulated(run) })))

test('an approval that no call declares', () => {
  const approvals = [approved(7n)]
  expect(check({ approvals })).toContain(`token-approval: In the simulation: Let ${BOB} spend 7 TKN`)
  expect(check({ approvals }, call(TOKEN, 'approve(address,uint256)', BOB, 7n))).toBe('')
})

test('the allowance that is left after a spender drew on it is no new approval, but a larger one is', () => {
  const from = (amount) => ({
    approvals: [approved(7n)],
    transfers: [sent(TKN, SAFE, BOB, 1n)],
    probes: { allowances: [{ token: TOKEN, spender: BOB, amount }] },
  })
  expect(check(from(8n))).toBe('')
  expect(check(from(6n))).toContain('token-approval')
  expect(check(from(8n), call(TOKEN, 'approve(address,uint256)', BOB, 0n))).toContain('token-approval')
})

test('a change of control that no call declares', () => {
  const reported = (event, ...args) => ({ reported: reportsOf(log(event, ...args)).map((action) => ({ action })) })
  const newOwner = reported('OwnershipTransferred(address indexed, address indexed)', SAFE, BOB)
  expect(check(newOwner)).toContain(`ownership-transfer: In the simulation: Give ownership of ${TOKEN} to ${BOB}`)
  expect(check(newOwner, call(TOKEN, 'transferOwnership(address)', BOB))).toBe('')
  const upgrade = reported('Upgraded(address indexed)', BOB)
  expect(check(upgrade, call(TOKEN, 'upgradeTo(address)', SAFE))).toContain('contract-upgrade')
  expect(check(upgrade, call(TOKEN, 'upgradeTo(address)', BOB))).toBe('')
  expect(check(reported('EnabledModule(address)', BOB))).toContain('module-enabled')
})

test.each([
  ['SetAuthorization(address indexed, address indexed, address indexed, bool)', (owner) => [BOB, owner, BOB, true]],
  ['OperatorSet(address indexed, address indexed, bool)', (owner) => [owner, BOB, true]],
  ['RelayerApprovalChanged(address indexed, address indexed, bool)', (owner) => [BOB, owner, true]],
  ['AuthorizedOperator(address indexed, address indexed)', (owner) => [BOB, owner]],
  ['BorrowAllowanceDelegated(address indexed, address indexed, address indexed, uint256)', (o) => [o, BOB, TOKEN, 7n]],
])('an operator that only %s shows', (event, argumentsFor) => {
  const of = (owner) => ({ reported: reportsOf(log(event, ...argumentsFor(owner))).map((action) => ({ action })) })
  expect(check(of(SAFE))).toContain(`operator-approval: In the simulation: Let ${BOB}`)
  expect(check(of(SAFE), call(TOKEN, 'setOperator(address,bool)', BOB, true))).toBe('')
  expect(check(of(LIKE_ALICE))).toBe('')
})

test('a payment that no call declares raises only dangers', () => {
  const pays = (to) => ({ transfers: [sent(TKN, SAFE, to, 7n)] })
  expect(check(pays(LIKE_ALICE))).toMatch(/^lookalike-address: In the simulation/)
  expect(check(pays(LIKE_ALICE), call(TOKEN, 'transfer(address,uint256)', LIKE_ALICE, 7n))).toBe('')
  expect(check(pays(BOB))).toBe('')
})

test('a change of settings that no call declares', () => {
  const run = { writes: [[zeroHash, pad(BOB)]], after: { ...SETTINGS, singleton: BOB } }
  expect(check(run)).toMatch(/^singleton-change: In the simulation/)
  expect(check(run, call(SAFE, 'changeMasterCopy(address)', BOB))).toBe('')
})
