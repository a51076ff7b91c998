import { maxUint256 } from 'viem'
import { expect, test } from 'vitest'
import { stranger } from '../../../../../test/support/calls.js'
import { BOB, batch, call, explainAll, facts, SAFE, TARGET, TOKEN } from '../../../../../test/support/review.js'
import { sentenceOf } from './sentence.js'

const sentence = (tx) => sentenceOf(explainAll(tx), facts().words)
const payouts = Array.from({ length: 25 }, (_, index) => ({ to: stranger(index), value: 15n * 10n ** 17n }))
const approve = (amount) => call(TOKEN, 'approve(address,uint256)', BOB, amount)
const unknown = (digit) => ({ to: TARGET, data: `0x${`${digit}`.repeat(8)}` })

test.each([
  [{ to: BOB, value: 10n ** 18n }, `Send 1 ETH to ${BOB}`],
  [{ to: SAFE }, 'Do nothing, and so use up the nonce'],
  [batch(payouts), 'Pay 25 recipients 37.5 ETH'],
  [batch([...payouts, call(TOKEN, 'transfer(address,uint256)', BOB, 7n)]), 'Pay 26 recipients 37.5 ETH and 7 TKN'],
  [approve(maxUint256), `Let ${BOB} spend an UNLIMITED amount of TKN`],
  [unknown(1), `Call 0x11111111 on ${TARGET} NOT DECODED`],
])('sentence %#', (tx, expected) => expect(sentence(tx)).toBe(expected))

test.each([
  [{ to: TARGET, operation: 1, data: '0x' }, 'DELEGATECALL'],
  [call(SAFE, 'changeThreshold(uint256)', 1n), 'Set the threshold to 1'],
  [approve(maxUint256), 'UNLIMITED'],
])('padding does not push out the gravest call (%#), and the rest are counted', (grave, text) => {
  const said = sentence(batch([...payouts, approve(1n), ...[1, 2, 3].map(unknown), grave]))
  expect(said.split(';')[0]).toContain(text)
  expect(said).toMatch(/; and 28 more calls$/)
})
