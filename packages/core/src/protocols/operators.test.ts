import { maxUint256, zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { BOB, call, explainAll, explainCall, SAFE, TOKEN } from '../../../../test/support/review.js'

const signed = [27, zeroHash, zeroHash]
const flag = (on) => [BOB, on]
const forSafe = (on) => [SAFE, BOB, on]

test.each([
  ['setAuthorization(address,bool)', flag],
  [
    'setAuthorizationWithSig((address,address,bool,uint256,uint256),(uint8,bytes32,bytes32))',
    (on) => [[...forSafe(on), 0n, 0n], signed],
  ],
  ['approveManager(address,bool)', flag],
  ['allow(address,bool)', flag],
  [
    'allowBySig(address,address,bool,uint256,uint256,uint8,bytes32,bytes32)',
    (on) => [...forSafe(on), 0n, 0n, ...signed],
  ],
  ['updateDelegate(address,bool)', flag],
  ['setAccountOperator(address,address,bool)', forSafe],
  ['approveDelegation(address,uint256)', (on) => [BOB, BigInt(on)]],
  [
    'delegationWithSig(address,address,uint256,uint256,uint8,bytes32,bytes32)',
    (on) => [SAFE, BOB, BigInt(on), 0n, ...signed],
  ],
  ['setOperator(address,bool)', flag],
  ['approve(address,uint256,uint256)', (on) => [BOB, 4n, BigInt(on)]],
  ['setRelayerApproval(address,address,bool)', forSafe],
  ['setMasterContractApproval(address,address,bool,uint8,bytes32,bytes32)', (on) => [...forSafe(on), ...signed]],
  ['cdpAllow(uint256,address,uint256)', (on) => [4n, BOB, BigInt(on)]],
])('%s gives power, or takes it back', (signature, argsFor) => {
  expect(explainCall(TOKEN, signature, ...argsFor(true)).actions).toMatchObject([{ kind: 'power', holders: [BOB] }])
  expect(explainCall(TOKEN, signature, ...argsFor(false)).actions).toMatchObject([{ kind: 'revocation' }])
})

test.each([
  ['authorizeOperator', 'revokeOperator'],
  ['hope', 'nope'],
])('%s is undone by %s', (gives, ends) => {
  expect(explainCall(TOKEN, `${gives}(address)`, BOB).actions).toMatchObject([{ scope: 'operator', holders: [BOB] }])
  expect(explainCall(TOKEN, `${ends}(address)`, BOB).actions).toMatchObject([{ kind: 'revocation' }])
})

test('delegated credit has its amount', () => {
  expect(explainCall(TOKEN, 'approveDelegation(address,uint256)', BOB, 9n).sentence).toContain('up to 9 TKN')
  expect(explainCall(TOKEN, 'approveDelegation(address,uint256)', BOB, maxUint256).sentence).toContain('UNLIMITED')
})

test('a revocation that sends coin is not believed', () => {
  const revoke = call(TOKEN, 'nope(address)', BOB)
  expect(explainAll(revoke)[0].assumes).toBeUndefined()
  expect(explainAll({ ...revoke, value: 1n })[0].assumes).toContain('coin')
})
