import { expect, test } from 'vitest'
import { BOB, codes, explainCall, facts, TARGET } from '../../../../../test/support/review.js'
import { checkOtherContracts } from './other-contracts.js'

test.each([
  ['transferOwnership(address)', [BOB], ['ownership-transfer']],
  ['upgradeTo(address)', [BOB], ['contract-upgrade']],
  ['transfer(address,uint256)', [BOB, 7n], []],
])('%s', (signature, args, expected) => {
  const [action] = explainCall(TARGET, signature, ...args).actions
  expect(codes(checkOtherContracts(action, facts()))).toEqual(expected)
})
