import type { SafeOnChain } from '../../network/safe-state.js'
import type { QueueBefore } from '../../safe/queue.js'
import { callsIn, type ExplainedCall } from '../decode/explain.js'
import { changesBetween } from './settings.js'
import type { Simulation } from './simulation.js'

function onlyPays({ data, operation, library, innerCount, actions, decoding }: ExplainedCall): boolean {
  if (operation === 1) return library !== undefined && innerCount > 0
  if (data === '0x') return true
  return decoding?.entry.name === 'transfer' && actions.every(({ kind }) => kind === 'transfer')
}

/** Whether a run without the queue could show what this one does not. Behind plain payments, a success is believed. */
export function mayRestOnQueue({ chain, live }: SafeOnChain, queue: QueueBefore, simulation: Simulation): boolean {
  if (!live || queue.transactions.length === 0) return false
  if (simulation.status === 'skipped') return true
  if (simulation.applied.length === 0) return false
  if (simulation.status === 'reverted' || simulation.doubt || !simulation.storage) return true
  const { safe } = live.safe.domain
  if (changesBetween(safe, live.safe, simulation.storage.before).length > 0) return true
  const queued = queue.transactions.map(({ tx }) => tx)
  return !callsIn(chain, safe, queued).every(onlyPays)
}
