import { expect, test } from 'vitest'
import { said, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { EMPTY_QUEUE, missingNonces } from '../../safe/queue.js'
import { checkQueue } from './queue.js'

const check = (queue, applied = []) =>
  said(checkQueue(transactionFacts({ queue: { ...EMPTY_QUEUE, ...queue }, simulation: simulated({ applied }) })))
const transactions = [{ safeTxHash: '0x01', tx: { nonce: 5n } }]

test('a gap names the nonces that are lacking', () => {
  expect(check({ missing: missingNonces([7n, 9n], 5n, 25n) })).toMatch(/^nonce-gap: .*nonces 5 to 6, 8 and 10 to 24\./)
  expect(check({ missing: missingNonces([5n, 6n], 5n, 7n) })).toBe('')
})

test('what was not applied is said', () => {
  expect(check({ transactions })).toMatch(/^queue-not-applied: What is queued at nonce 5 /)
  expect(check({ transactions, beyondLimit: 3 }, ['0x01'])).toContain('The rest, 3 transactions, was not applied')
  expect(check({ transactions }, ['0x01'])).toBe('')
})
