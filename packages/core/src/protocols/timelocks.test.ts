import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { ALICE, BOB, encode, explainCall, TARGET, TOKEN } from '../../../../test/support/review.js'

const data = encode('transfer(address,uint256)', BOB, 7n)
const first = { from: TARGET, to: TOKEN, value: 0n, data, operation: 0 }
const second = { from: TARGET, to: ALICE, value: 3n, data: '0x', operation: 0 }
const one = [TOKEN, 0n, data, zeroHash, zeroHash]
const many = [[TOKEN, ALICE], [0n, 3n], [data, '0x'], zeroHash, zeroHash]
const byName = [TOKEN, 0n, 'transfer(address,uint256)', `0x${data.slice(10)}`, 60n]

test.each([
  ['schedule(address,uint256,bytes,bytes32,bytes32,uint256)', [...one, 60n], [first], 'after 1 minute (60 s)'],
  [
    'scheduleBatch(address[],uint256[],bytes[],bytes32,bytes32,uint256)',
    [...many, 60n],
    [first, second],
    'after 1 minute (60 s)',
  ],
  ['queueTransaction(address,uint256,string,bytes,uint256)', byName, [first], 'from 1970-01-01 00:01 UTC (60)'],
])('%s holds calls that are made later', (signature, args, calls, when) => {
  expect(explainCall(TARGET, signature, ...args)).toMatchObject({
    heading: `Ask ${TARGET}, as a timelock, to do this ${when}:`,
    inner: calls.map((each) => ({ ...each, deferred: true })),
  })
})

test.each([
  ['execute(address,uint256,bytes,bytes32,bytes32)', one, [first]],
  ['executeBatch(address[],uint256[],bytes[],bytes32,bytes32)', many, [first, second]],
  ['executeTransaction(address,uint256,string,bytes,uint256)', byName, [first]],
  ['executeTransaction(address,uint256,string,bytes,uint256)', [TOKEN, 0n, '', data, 60n], [first]],
])('%s holds calls that are made now', (signature, args, calls) => {
  const { inner } = explainCall(TARGET, signature, ...args)
  expect(inner).toMatchObject(calls.map((each) => ({ ...each, deferred: false })))
})
