import type { Address } from 'viem'
import type { Action } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { MadeCall } from '../simulate/simulation.js'
import type { TransactionFacts } from './facts.js'

/** What a call did in the simulation, beside what it and the calls inside it declare. */
export interface ComparedCall extends MadeCall {
  /** The decoded call, then those inside it. Empty if no decoded call accounts for it. */
  declared: ExplainedCall[]
  actions: Action[]
  path?: string
}

/** The Safe's own plain calls, each with the calls inside it. */
function outermostCalls(calls: readonly ExplainedCall[], safe: Address): ExplainedCall[][] {
  const groups: ExplainedCall[][] = []
  for (const call of calls) {
    const open = groups.at(-1)
    const head = open?.[0]
    if (open && head && (head.path === '' || call.path.startsWith(`${head.path}.`))) open.push(call)
    else if (call.from === safe && call.operation === 0) groups.push([call])
  }
  return groups
}

/** Nothing is compared unless the simulation succeeded. */
export function compareCalls({ simulation, calls, proposal }: TransactionFacts): ComparedCall[] {
  if (simulation.status !== 'success') return []
  const madeNow = calls.filter(({ deferred }) => !deferred)
  const waiting = new Map<string, ExplainedCall[][]>()
  for (const group of outermostCalls(madeNow, proposal.safe).reverse()) {
    const key = `${group[0]?.to}${group[0]?.data}`
    if (!waiting.has(key)) waiting.set(key, [])
    waiting.get(key)?.push(group)
  }
  return simulation.madeCalls.map((made) => {
    const declared = made.call ? (waiting.get(made.call.to + made.call.data)?.pop() ?? []) : madeNow
    return {
      ...made,
      declared,
      actions: declared.flatMap(({ actions }) => actions),
      path: made.call && declared[0]?.path,
    }
  })
}
