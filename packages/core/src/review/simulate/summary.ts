import { decodeCall } from '../../abi/decode.js'
import type { AbiEntry } from '../../abi/entries.js'
import type { SafeState } from '../../network/safe-state.js'
import { COIN, type Total, tokenOf, totalsOf } from '../../protocols/actions.js'
import { builtInErrors } from '../../protocols/lookup.js'
import type { QueueBefore } from '../../safe/queue.js'
import { explainRevert } from '../../safe/reverts.js'
import { brief } from '../../view/harmless.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { QueueSummary, SimulationSummary } from '../review-data.js'
import type { Wording } from '../wording.js'
import { declaredPayments } from './payments.js'
import type { Simulated, Simulation } from './simulation.js'

/** Each asset of which the calls pay more than the Safe holds, in words. */
export function shortfalls(calls: readonly ExplainedCall[], holdings: readonly Total[], words: Wording): string[] {
  const paid = totalsOf(declaredPayments(calls, words.safe))
  const left = totalsOf([...holdings, ...paid.map(({ asset, amount }) => ({ asset, amount: -amount }))])
  return holdings.flatMap(({ asset, amount: held }, index) => {
    const short = -(left[index]?.amount ?? 0n)
    return short > 0n
      ? [`it pays ${words.amount(asset, held + short)}, and the Safe's balance is only ${words.amount(asset, held)}`]
      : []
  })
}

interface Sources {
  safe?: SafeState
  calls: readonly ExplainedCall[]
  words: Wording
  /** Custom errors, beyond the built-in ones. */
  errors: readonly AbiEntry[]
}

function revertReason({ halt, revertData, probes }: Simulated, { safe, calls, words, errors }: Sources): string {
  const error = decodeCall([...builtInErrors(), ...errors], revertData)
  const custom = error?.exact ? brief(`${error.entry.name}(${error.args.join(', ')})`, 400) : undefined
  const given = halt ?? custom ?? explainRevert(revertData)
  const short = shortfalls(calls, probes?.holdings ?? [{ asset: COIN, amount: safe?.balance ?? 0n }], words).join('; ')
  if (!short) return given
  const onlyPays = calls.every(
    ({ data, innerCount, actions }) =>
      data === '0x' || innerCount > 0 || actions.some((action) => tokenOf(action) !== undefined),
  )
  if (!onlyPays) return `${given} (${short}, not counting what its other calls bring in)`
  const saysNothing = given.includes('GS013') || halt === 'insufficient balance' || (!halt && revertData === '0x')
  return saysNothing ? short : `${given} (${short})`
}

export function summaryOf(simulation: Simulation, sources: Sources): SimulationSummary {
  if (simulation.status === 'skipped') return { status: 'skipped', reason: simulation.reason }
  const { status, engine, block, gasUsed, effects, storage } = simulation
  const reason = status === 'reverted' ? revertReason(simulation, sources) : undefined
  const settings = { settingsBefore: storage?.before, settingsAfter: storage?.after }
  return { status, reason, engine, block, gasUsed, effects, ...settings }
}

export function queueSummaryOf(
  { transactions, contested, missing, beyondLimit }: QueueBefore,
  simulation: Simulation,
): QueueSummary {
  const ran = simulation.status === 'skipped' ? [] : simulation.applied
  const all = transactions.map(({ safeTxHash, tx }) => ({ nonce: tx.nonce, safeTxHash }))
  const [applied, notApplied] = [
    all.filter(({ safeTxHash }) => ran.includes(safeTxHash)),
    all.filter(({ safeTxHash }) => !ran.includes(safeTxHash)),
  ]
  return { applied, notApplied, contested, missing, beyondLimit }
}
