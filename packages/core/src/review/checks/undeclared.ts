import { type Action, tokenOf } from '../../protocols/actions.js'
import type { Finding } from '../findings.js'
import { changesBetween } from '../simulate/settings.js'
import { actionChecker } from './calls.js'
import type { TransactionFacts } from './facts.js'
import { unexplainedSlots } from './hidden-writes.js'

/** What only the simulation shows gets the findings that a call would. They never take another away. */
export function checkUndeclared(facts: TransactionFacts): Finding[] {
  const { simulation, safe, proposal, calls } = facts
  if (simulation.status === 'skipped' || !safe) return []
  const { storage, effects: { transfers = [], approvals = [] } = {} } = simulation
  const declared = calls.filter(({ deferred }) => !deferred).flatMap(({ actions }) => actions)
  const outgoing = transfers.filter(({ from }) => from === proposal.safe)

  const hasHiddenWrites = storage && unexplainedSlots(facts).length > 0
  const changes: Action[] = hasHiddenWrites ? changesBetween(proposal.safe, safe, storage.after) : []
  const approved = new Set(
    declared.flatMap((action) => (action.kind === 'approval' ? [action.token + action.spender] : [])),
  )
  // Many tokens report the lower allowance that is left after a spender has drawn on it.
  const sent = new Set(outgoing.map(tokenOf))
  const granted = approvals.filter(({ token, spender }) => !approved.has(token + spender) && !sent.has(token))
  const paid = new Set(declared.flatMap((action) => (action.kind === 'transfer' ? [action.to] : [])))
  const payments = outgoing.filter(({ to, amount }) => amount > 0n && !paid.has(to))

  const checkAction = actionChecker(facts, safe)
  return [
    ...[...changes, ...granted].flatMap((action) => checkAction(action, proposal.safe)),
    ...payments.flatMap((payment) => checkAction(payment, proposal.safe)).filter(({ level }) => level === 'danger'),
  ].map((found) => ({ ...found, message: `In the simulation: ${found.message}` }))
}
