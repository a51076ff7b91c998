import { zeroHash } from 'viem'
import { expect, test } from 'vitest'
import { ALICE, approved, BOB, codes, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkTransaction } from './transaction.js'

test('a payment to a known address raises nothing', () => {
  expect(checkTransaction(transactionFacts({ tx: { to: ALICE, value: 7n } }))).toEqual([])
})

test('every check is asked, and the gravest findings come first', () => {
  const given = transactionFacts({
    tx: { to: BOB, value: 7n, nonce: 4n, safeTxGas: 2n ** 24n },
    domain: { signsChainId: false },
    simulation: simulated({ doubt: 'a precompile', writes: [[zeroHash, zeroHash]], approvals: [approved(7n)] }),
  })
  expect(codes(checkTransaction(given))).toEqual([
    'hidden-storage-write',
    'not-simulated',
    'token-approval',
    'exceeds-gas-cap',
    'low-safe-tx-gas',
    'nonce-conflict',
    'first-time-recipient',
    'replayable-signature',
  ])
})
