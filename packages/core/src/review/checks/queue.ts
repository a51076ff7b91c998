import { describeNonces, MOST_APPLIED, spansOf } from '../../safe/queue.js'
import { plural } from '../../view/layout.js'
import { type Finding, finding } from '../findings.js'
import { queueSummaryOf } from '../simulate/summary.js'
import type { TransactionFacts } from './facts.js'

/** What must be executed first, and is unknown or was left out of the simulation. */
export function checkQueue({ queue, simulation, safe }: TransactionFacts): Finding[] {
  const { missing, notApplied, beyondLimit } = queueSummaryOf(queue, simulation)
  const found: Finding[] = []
  if (missing.length > 0) {
    const message = `The Safe is at nonce ${safe?.nonce}, and no transaction is known here for ${describeNonces(missing)}. This one must wait for whatever comes there, and its signatures stay valid until then.`
    found.push(finding('nonce-gap', message))
  }
  if (simulation.status === 'skipped') return found
  if (notApplied.length > 0) {
    const nonces = describeNonces(spansOf(notApplied.map(({ nonce }) => nonce)))
    const why = simulation.storage ? 'That fails, or cannot be run here' : 'The node simulates only one transaction'
    found.push(
      finding('queue-not-applied', `What is queued at ${nonces} was not applied before the simulation. ${why}.`),
    )
  }
  if (beyondLimit > 0) {
    const message = `Only the first ${MOST_APPLIED} queued transactions are run before the simulation. The rest, ${plural(beyondLimit, 'transaction')}, was not applied.`
    found.push(finding('queue-not-applied', message))
  }
  return found
}
