import { type Finding, type FindingCode, gravestFirst } from '../findings.js'
import type { Simulation } from '../simulate/simulation.js'
import type { TransactionFacts } from './facts.js'
import { checkTransaction } from './transaction.js'

/** A transaction may well need what is queued before it in order to work. That is no harm. */
const ONLY_FAILURES: readonly FindingCode[] = [
  'will-revert',
  'transfer-failed',
  'exceeds-gas-cap',
  'low-safe-tx-gas',
  'queue-not-applied',
]

const keyOf = ({ code, call }: Finding): string => `${code} ${call}`

/** Anyone may have proposed what is queued, and it may never run. So it can add findings, and take no harm's away. */
export function checkWithAndWithoutQueue(facts: TransactionFacts, alone: Simulation | undefined): Finding[] {
  const found = checkTransaction(facts)
  if (!alone) return found
  const { safeToday } = facts
  const keys = new Set(found.map(keyOf))
  const thresholdAlone = alone.status === 'success' ? alone.storage?.after.threshold : undefined
  const keepsThreshold = thresholdAlone !== undefined && safeToday && thresholdAlone >= safeToday.threshold
  const reason = alone.status === 'skipped' ? alone.reason : undefined
  const hidden = checkTransaction({ ...facts, safe: safeToday, simulation: alone, reason })
    .filter((each) => each.level !== 'note' && !ONLY_FAILURES.includes(each.code) && !keys.has(keyOf(each)))
    .filter(({ code }) => !(code === 'threshold-change' && (keepsThreshold || alone.status === 'reverted')))
    .map((each) => ({ ...each, message: `If the queued transactions are replaced: ${each.message}` }))
  return gravestFirst([...found, ...hidden])
}
