import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { said, transactionFacts } from '../../../../../test/support/review.js'
import { checkNonce } from './nonce.js'

const check = (given) => said(checkNonce(transactionFacts(given)))

test('a nonce that the Safe has passed', () => {
  expect(check({ tx: { nonce: 4n } })).toBe('nonce-conflict: Nonce 4 is already used: the Safe is at 5.')
  expect([check({ tx: { nonce: 5n } }), check({ tx: { nonce: 6n } })]).toEqual(['', ''])
})

test('a rival for the nonce, even offline', () => {
  expect(check({ safe: undefined, rivals: [zeroHash] })).toMatch(new RegExp(`^nonce-conflict: .*with ${zeroHash}`))
  expect(check({ safe: undefined })).toBe('')
})
