import { expect, test } from 'vitest'
import { ALICE, BOB, codes, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { checkForwarding } from './forwarding.js'

const check = (forwarders) =>
  codes(checkForwarding(transactionFacts({ simulation: simulated({ probes: { forwarders } }) })))

test('a recipient that passes on what it gets', () => {
  expect([check([{ recipient: ALICE, to: BOB }]), check([])]).toEqual([['forwarding-recipient'], []])
})
