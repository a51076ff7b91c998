import { expect, test } from 'vitest'
import { approved, said, simulated, transactionFacts } from '../../../../../test/support/review.js'
import { skipped } from '../simulate/simulation.js'
import { checkWithAndWithoutQueue } from './without-queue.js'

function addedBy(alone, behindQueue = simulated()) {
  const facts = transactionFacts({ simulation: behindQueue })
  const found = checkWithAndWithoutQueue({ ...facts, safeToday: facts.safe }, alone)
  return said(found.filter(({ message }) => message.startsWith('If the queued')))
}

test('a harm that shows only without the queue is added, and one that shows both ways is said once', () => {
  const approving = simulated({ approvals: [approved(7n)] })
  expect(addedBy(approving)).toMatch(/^token-approval: If the queued transactions are replaced: In the simulation/)
  expect(addedBy(approving, approving)).toBe('')
})

test('failing without the queue is no harm, but not knowing is said', () => {
  expect(addedBy({ ...simulated(), status: 'reverted' })).toBe('')
  expect(addedBy(skipped('it takes too long'))).toBe(
    'not-simulated: If the queued transactions are replaced: It was not simulated: it takes too long.',
  )
})
