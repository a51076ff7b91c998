import { expect, test } from 'vitest'
import { batch, codes, explainAll, facts, TARGET } from '../../../../../test/support/review.js'
import { checkDelegatecall } from './delegatecall.js'

test.each([
  ['a delegatecall to unknown code', { to: TARGET, operation: 1 }, {}, ['untrusted-delegatecall']],
  ['a call to the same code', { to: TARGET }, {}, []],
  ['a delegatecall to an official library', batch([]), {}, []],
  ['a batch too deep to examine', batch([]), { problem: 'too-deep' }, ['untrusted-delegatecall']],
  ['a batch too long to examine', batch([]), { problem: 'too-many' }, ['untrusted-delegatecall']],
  ['a malformed batch, which has its own finding', batch([]), { problem: 'malformed' }, []],
])('%s', (_, tx, more, expected) => {
  expect(codes(checkDelegatecall({ ...explainAll(tx)[0], ...more }, facts()))).toEqual(expected)
})
