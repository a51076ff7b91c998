import { expect, test } from 'vitest'
import { BOB, explainCall, SAFE, TARGET } from '../../../../test/support/review.js'

test.each([
  ['deposit(uint256,address)', [7n, BOB], 'Deposit assets'],
  ['mint(uint256,address)', [7n, BOB], 'Mint shares'],
  ['withdraw(uint256,address,address)', [7n, BOB, SAFE], 'Withdraw assets'],
  ['redeem(uint256,address,address)', [7n, BOB, SAFE], 'Redeem shares'],
])('%s names its receiver', (signature, args, verb) => {
  expect(explainCall(TARGET, signature, ...args)).toMatchObject({
    actions: [{ kind: 'vault', vault: TARGET, receiver: BOB }],
    sentence: `${verb} (7 base units) at the vault ${TARGET}, for ${BOB}`,
  })
})
