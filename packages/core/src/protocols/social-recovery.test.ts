import { expect, test } from 'vitest'
import { ALICE, BOB, explainCall, SAFE, TARGET } from '../../../../test/support/review.js'

const MODULE = '0x4Aa5Bf7D840aC607cb5BD3249e6Af6FC86C04897'
const REVOKE = 'revokeGuardianWithThreshold(address,address,uint256)'
const power = (...holders) => ({ kind: 'power', holders })

test.each([
  ['addGuardianWithThreshold(address,uint256)', [BOB, 1n], [power(BOB)]],
  [REVOKE, [ALICE, BOB, 1n], [{ kind: 'revocation' }, power()]],
  [REVOKE, [ALICE, BOB, 0n], [{ kind: 'revocation' }]],
  ['confirmRecovery(address,address[],uint256,bool)', [TARGET, [ALICE, BOB], 1n, true], [power(ALICE, BOB)]],
  ['finalizeRecovery(address)', [SAFE], [power()]],
  ['cancelRecovery()', [], [{ kind: 'revocation' }]],
])('%s (%#)', (signature, args, actions) => {
  expect(explainCall(MODULE, signature, ...args).actions).toMatchObject(actions)
})

test("changeThreshold is the guardians' at the module, and the owners' anywhere else", () => {
  expect(explainCall(MODULE, 'changeThreshold(uint256)', 1n).sentence).toContain('1 of the guardians')
  expect(explainCall(TARGET, 'changeThreshold(uint256)', 1n).actions).toMatchObject([{ kind: 'owners' }])
})
