import { type Action, type Approval, isRelayed, isUnlimited, tokenOf } from '../../protocols/actions.js'
import type { Finding } from '../findings.js'
import { changesBetween } from '../simulate/settings.js'
import type { Simulated } from '../simulate/simulation.js'
import { actionChecker } from './calls.js'
import type { TransactionFacts } from './facts.js'
import { unexplainedSlots } from './hidden-writes.js'

const pairOf = ({ token, spender, id }: Approval): string => `${token} ${spender} ${id}`

/** Whether a reported approval gives no more than the calls declare or, where they declare none, than there was. */
function isAccountedFor(reported: Approval, declared: readonly Approval[], { probes, effects }: Simulated): boolean {
  const { amount, token, spender } = reported
  if (amount === 0n) return true
  const own = declared.filter((each) => pairOf(each) === pairOf(reported))
  if (amount === 'all' || reported.id !== undefined) return own.at(-1)?.amount === amount
  const earlier = probes?.allowances.find((each) => each.token === token && each.spender === spender)?.amount
  let allowed = earlier
  for (const each of own) {
    if (each.amount === 'all') continue
    // What an increase starts from is unknown where the token was not asked.
    if (each.adds && allowed === undefined) return true
    // Some tokens store a narrower number for an unlimited approval.
    if (!each.adds && isUnlimited(each) && each === own.at(-1)) return true
    allowed = each.adds ? (allowed ?? 0n) + each.amount : each.amount
  }
  if (allowed !== undefined) return amount <= allowed
  // Many tokens report the allowance that is left after a spender has drawn on it.
  const wasDrawnOn = effects?.transfers.some((move) => tokenOf(move) === token && move.amount > 0n) === true
  return !probes && wasDrawnOn && !isUnlimited(reported)
}

/** What a change of control or of code comes to, however it is worded. */
function identityOf(action: Action): string | undefined {
  if (action.kind === 'control') return `${action.contract} ${action.role} ${action.holder}`
  if (action.kind === 'power') return `${action.scope} ${action.holders}`
  if (action.kind === 'upgrade') return `${action.contract} ${action.implementation}`
  if (action.kind === 'module') return `${action.safe} module ${action.module}`
  if (action.kind === 'slot') return `${action.safe} ${action.setting} ${action.address}`
  return action.kind === 'owners' ? `${action.safe} owners` : undefined
}

/** What only the simulation shows gets the findings that a call would. They never take another away. */
export function checkUndeclared(facts: TransactionFacts): Finding[] {
  const { simulation, safe, proposal, calls } = facts
  if (simulation.status === 'skipped' || !safe) return []
  const { storage, effects } = simulation
  const declared = calls.filter(({ deferred }) => !deferred).flatMap(({ actions }) => actions)
  const reported = simulation.reported.map(({ action }) => action)

  const hasHiddenWrites = storage && unexplainedSlots(facts).length > 0
  const settings: Action[] = hasHiddenWrites ? changesBetween(proposal.safe, safe, storage.after) : []
  // Only the last report counts: it is what the spender is left with. No contract's report replaces another's.
  const lastApprovals = new Map(
    effects?.approvals.map((approval) => [`${pairOf(approval)} ${approval.reportedBy}`, approval]),
  )
  const declaredApprovals = declared
    .filter((action) => action.kind === 'approval')
    .filter((approval) => !isRelayed(approval, proposal.safe))
  const approvals = [...lastApprovals.values()].filter(
    (approval) => !isAccountedFor(approval, declaredApprovals, simulation),
  )
  const identities = new Set(declared.flatMap((action) => [action, ...(action.implies ?? [])]).map(identityOf))
  // The Safe's own settings are read from its storage, where that can be seen.
  const control = reported
    .filter((action) => !(storage && 'safe' in action && action.safe === proposal.safe))
    .filter((action) => identityOf(action) !== undefined && !identities.has(identityOf(action)))
  const paid = new Set(declared.flatMap((action) => (action.kind === 'transfer' ? [action.to] : [])))
  const payments = (effects?.transfers ?? []).filter(
    ({ from, to, amount }) => from === proposal.safe && amount > 0n && !paid.has(to),
  )

  const checkAction = actionChecker(facts, safe)
  return [
    ...[...settings, ...approvals, ...control].flatMap((action) => checkAction(action, proposal.safe)),
    ...payments.flatMap((payment) => checkAction(payment, proposal.safe)).filter(({ level }) => level === 'danger'),
  ].map((found) => ({ ...found, message: `In the simulation: ${found.message}` }))
}
