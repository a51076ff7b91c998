import { expect, test } from 'vitest'
import { said, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkGasCap } from './gas-cap.js'

const CAP = 2n ** 24n
const needs = (total, capped = total) => ({ simulation: simulated({ gasNeed: { total, capped } }) })

test.each([
  ['over the cap', needs(CAP + 1n), /^exceeds-gas-cap: .*this chain allows.*Split it/],
  ['with too high a safeTxGas', { tx: { safeTxGas: CAP } }, /^exceeds-gas-cap: .*Lower its safeTxGas/],
  ['over the block', needs(60_000_001n, CAP), /^exceeds-gas-cap: .*latest block holds only/],
  [
    'over a cap that is guessed',
    { ...needs(CAP + 1n), domain: { chainId: '999999' } },
    /^exceeds-gas-cap: .*like Ethereum/,
  ],
])('a transaction %s', (_, given, expected) => {
  expect(said(checkGasCap(transactionFacts(given)))).toMatch(expected)
})

test.each([
  ['at the cap', needs(CAP)],
  ['with a modest safeTxGas', { tx: { safeTxGas: 100_000n } }],
  ['that just fills the block', needs(60_000_000n, CAP)],
  ['on a chain with a higher cap', { ...needs(CAP + 1n), domain: { chainId: '137' } }],
  ['on ZKsync, which counts gas differently', { ...needs(CAP + 1n), domain: { chainId: '324' } }],
])('nothing for a transaction %s', (_, given) => {
  expect(checkGasCap(transactionFacts(given))).toEqual([])
})
