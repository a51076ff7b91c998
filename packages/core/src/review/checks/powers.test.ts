import { expect, test } from 'vitest'
import { BOB, codes, facts } from '../../../../../test/support/review.js'
import { checkPower } from './powers.js'

test.each([
  [{ kind: 'power', scope: 'allowance', holders: [BOB] }, ['token-approval']],
  [{ kind: 'power', scope: 'operator', holders: [BOB] }, ['operator-approval']],
  [{ kind: 'power', scope: 'delegatecall', holders: [] }, ['delegatecall-permission']],
  [{ kind: 'revocation' }, []],
])('%j', (action, expected) => {
  expect(codes(checkPower(action, facts()))).toEqual(expected)
})
