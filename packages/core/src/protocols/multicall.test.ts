import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { BOB, call, encode, explainAll, SAFE, TARGET, TOKEN } from '../../../../test/support/review.js'
import { actionsIn } from '../review/decode/explain.js'

const data = encode('transfer(address,uint256)', BOB, 7n)

test.each([
  ['multicall(bytes[])', [[data]]],
  ['multicall(uint256,bytes[])', [1n, [data]]],
  ['multicall(bytes32,bytes[])', [zeroHash, [data]]],
  ['multicallWithNodeCheck(bytes32,bytes[])', [zeroHash, [data]]],
  ['batch(bytes[],bool)', [[data], true]],
])('%s keeps its caller, and sends its coin once', (signature, args) => {
  const [, ...inner] = explainAll({ ...call(TOKEN, signature, ...args), value: 3n })
  expect(inner).toMatchObject([{ from: SAFE, to: TOKEN, value: 0n, data, actions: [{ from: SAFE, to: BOB }] }])
})

test.each([
  ['aggregate((address,bytes)[])', [[[TOKEN, data]]], 0n],
  ['blockAndAggregate((address,bytes)[])', [[[TOKEN, data]]], 0n],
  ['tryAggregate(bool,(address,bytes)[])', [true, [[TOKEN, data]]], 0n],
  ['tryBlockAndAggregate(bool,(address,bytes)[])', [true, [[TOKEN, data]]], 0n],
  ['aggregate3((address,bool,bytes)[])', [[[TOKEN, true, data]]], 0n],
  ['aggregate3Value((address,bool,uint256,bytes)[])', [[[TOKEN, true, 3n, data]]], 3n],
  ['multicall((address,bytes,uint256,bool,bytes32)[])', [[[TOKEN, data, 3n, false, zeroHash]]], 3n],
  ['execute(address,uint256,bytes)', [TOKEN, 3n, data], 3n],
  ['executeBatch((address,uint256,bytes)[])', [[[TOKEN, 3n, data]]], 3n],
  ['executeBatch(address[],bytes[])', [[TOKEN], [data]], 0n],
  ['executeBatch(address[],uint256[],bytes[])', [[TOKEN], [3n], [data]], 3n],
])('%s calls in its own name', (signature, args, value) => {
  const [, ...inner] = explainAll(call(TARGET, signature, ...args))
  expect(inner).toMatchObject([{ from: TARGET, to: TOKEN, value, data, claimed: true }])
})

test('only a known wrapper is believed, and none vouches for a payment', () => {
  const wrap = (to) => ({ value: 0n, operation: 0, ...call(to, 'multicall(bytes[])', [data]) })
  expect(explainAll(wrap(TOKEN))[0].assumes).toContain('makes the calls')
  expect(explainAll(wrap('0x68b3465833fb72A70ecDF485E0e4C7bD8665Fc45'))[0].assumes).toBeUndefined()
  expect(actionsIn({ chainId: '1' }, SAFE, [wrap(TOKEN)])).toEqual([])
})
