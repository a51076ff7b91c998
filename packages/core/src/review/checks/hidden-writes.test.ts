import { concat, keccak256, pad, toHex } from 'viem'
import { expect, test } from 'vitest'
import { BOB, call, SAFE, said, simulated, TARGET, transactionFacts } from '../../../../../test/support/review.js'
import { checkHiddenWrites } from './hidden-writes.js'

const word = (value) => toHex(value, { size: 32 })
const [NONCE, THRESHOLD] = [word(5), word(4)]
const check = (tx, ...writes) => said(checkHiddenWrites(transactionFacts({ tx, simulation: simulated({ writes }) })))

test('the nonce may move on by one, and no further', () => {
  expect(check({}, [NONCE, word(6)])).toBe('')
  expect(check({}, [NONCE, word(7)])).toMatch(/^hidden-storage-write: .*the nonce slot/)
})

test('a setting may take only the value that a call to this Safe gives it', () => {
  const change = (safe) => call(safe, 'changeThreshold(uint256)', 2n)
  expect(check(change(SAFE), [THRESHOLD, word(2)])).toBe('')
  expect(check(change(SAFE), [THRESHOLD, word(1)])).toContain('the threshold slot')
  expect(check(change(TARGET), [THRESHOLD, word(2)])).toContain('the threshold slot')
})

test('a planted module is named', () => {
  const entry = [keccak256(concat([pad(BOB), word(1)])), word(1)]
  const plant = { ...call(TARGET, 'plant(address)', BOB), operation: 1 }
  expect(check(plant, entry)).toContain(`the entry for ${BOB} among the modules`)
  expect(check(call(SAFE, 'enableModule(address)', BOB), entry)).toBe('')
})
