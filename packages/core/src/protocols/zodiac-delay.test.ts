import { expect, test } from 'vitest'
import { BOB, explainCall } from '../../../../test/support/review.js'

const DELAY = '0xd54895B1121A2eE3f37b502F507631FA1331BED6'

test.each([
  ['setTxCooldown', 0n, { scope: 'no-delay' }, 'act at once'],
  ['setTxCooldown', 259_200n, { scope: 'module' }, 'to 3 days'],
  ['setTxExpiration', 0n, { scope: 'module' }, 'at any time'],
  ['setTxNonce', 2n, { kind: 'revocation' }, 'before number 2'],
])('%s(%s)', (name, value, action, words) => {
  const expected = { actions: [action], sentence: expect.stringContaining(words) }
  expect(explainCall(DELAY, `${name}(uint256)`, value)).toMatchObject(expected)
})

test.each([
  ['execTransactionFromModule', true],
  ['executeNextTx', false],
])('%s holds a call', (name, deferred) => {
  const { inner } = explainCall(DELAY, `${name}(address,uint256,bytes,uint8)`, BOB, 7n, '0x', 0)
  expect(inner).toMatchObject([{ to: BOB, value: 7n, deferred }])
})
