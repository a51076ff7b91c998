import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { BOB, call, codes, explainAll, facts, TARGET, TOKEN } from '../../../../../test/support/review.js'
import { checkAssumption, checkNamedOnly } from './named-only.js'

const named = call(TARGET, 'updateDelay(uint256)', 0n)

test.each([
  ['a built-in name', named, ['not-understood']],
  ['one that sends coin', { ...named, value: 1n }, ['not-understood']],
  ['a wrapper with nothing in it', call(TARGET, 'multicall(bytes[])', []), ['not-understood']],
  ['what is not even named', call(TARGET, 'mystery()'), []],
  ['wrapping', { ...call(TOKEN, 'deposit()'), value: 1n }, []],
  ['unwrapping', call(TOKEN, 'withdraw(uint256)', 1n), []],
  ['a lower allowance', call(TOKEN, 'decreaseAllowance(address,uint256)', BOB, 1n), []],
  ['a lockdown', call(TARGET, 'lockdown((address,address)[])', [[TOKEN, BOB]]), []],
  ['a cancellation', call(TARGET, 'cancel(bytes32)', zeroHash), []],
  ['a getter', call(TARGET, 'nonce()'), []],
])('%s', (_, tx, expected) => {
  expect(codes(checkNamedOnly(explainAll(tx)[0], facts()))).toEqual(expected)
})

test.each([
  [TARGET, 'setTxNonce', ['unverified-contract']],
  ['0xd54895B1121A2eE3f37b502F507631FA1331BED6', 'setTxNonce', []],
  [TARGET, 'setTxCooldown', []],
])("a module's function at %s: %s", (to, name, expected) => {
  expect(codes(checkAssumption(explainAll(call(to, `${name}(uint256)`, 1n))[0], facts()))).toEqual(expected)
})
