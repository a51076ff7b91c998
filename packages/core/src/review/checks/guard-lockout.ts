import { type Finding, finding } from '../findings.js'
import type { TransactionFacts } from './facts.js'

export function checkGuardLockout({ simulation }: TransactionFacts): Finding[] {
  if (simulation.status !== 'success' || !simulation.storage?.after.guard) return []
  const { guard, modules } = simulation.storage.after
  const removal = simulation.probes?.guardRemoval
  if (removal === 'unknown')
    return [finding('not-simulated', `Removing the guard ${guard} again could not be simulated.`)]
  if (removal !== 'fails') return []
  const wayOut = modules.length > 0 ? ', unless one of its modules can remove it' : ''
  const message = `With the guard ${guard} in place, a transaction that removes it fails in the simulation, at once and a year later. The Safe would be locked to it for good${wayOut}.`
  return [finding('guard-lockout', message)]
}
