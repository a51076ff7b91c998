import { expect, test } from 'vitest'
import { BOB, explainAll, facts, said, TOKEN } from '../../../../../test/support/review.js'
import { checkRefund } from './refund.js'

const check = (tx) => said(checkRefund(explainAll(tx)[0], facts()))

test('a refund in a token names who gets how much', () => {
  const refund = { gasToken: TOKEN, baseGas: 10n, refundReceiver: BOB }
  expect(check({ ...refund, gasPrice: 3n })).toContain(`pays ${BOB} 3 TKN for each unit of gas used, plus 30 TKN`)
  expect(check({ ...refund, gasPrice: 0n })).toBe('')
})

test('a refund in the coin, to whoever executes it', () => {
  expect(check({ gasPrice: 10n ** 18n })).toMatch(/^gas-refund: .*pays whoever executes it 1 ETH.*capped/)
})
