import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

/** Whether it was simulated, wholly, and whether it succeeded. */
export function checkSimulation({ simulation, reason, safe }: TransactionFacts): Finding[] {
  if (simulation.status === 'skipped' || !safe) return [finding('not-simulated', `It was not simulated: ${reason}.`)]
  const { status, doubt, storage, effects } = simulation
  const found: Finding[] = []
  if (status === 'reverted') {
    const message = `It fails as things stand: ${reason}. What it would do once it can succeed was not simulated.`
    found.push(finding('will-revert', message))
  }
  if (doubt) found.push(finding('not-simulated', `Part of it was not simulated: ${doubt}.`))
  if (!storage) {
    const message = `The node simulated it, so ${effects ? '' : 'its effects and '}writes to the Safe's own storage were not checked.`
    found.push(finding('not-simulated', message))
  }
  return found
}
