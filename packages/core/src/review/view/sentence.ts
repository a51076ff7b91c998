import { type Action, isSettingChange, isUnlimited } from '../../protocols/actions.js'
import { plural } from '../../view/layout.js'
import { plain } from '../../view/text.js'
import { type ExplainedCall, isOwnAndNow } from '../decode/explain.js'
import type { Wording } from '../wording.js'
import { callTextOf, functionOf, markOf } from './call-text.js'
import { type Group, groupsOf } from './groups.js'
import { type Payment, paymentOf, paymentSentence } from './payments.js'
import { heavierFirst, weightOfActions } from './weight.js'

const MOST_CLAUSES = 2

const givesPower = (action: Action): boolean =>
  ['power', 'control', 'upgrade', 'extension'].includes(action.kind) ||
  (action.kind === 'approval' && action.amount !== 0n)

/** What can cost the most comes first, so that padding a batch cannot push it out of the sentence. */
function rankOf(call: ExplainedCall): number {
  const { operation, library, actions, problem } = call
  if ((operation === 1 && !library) || problem) return 0
  if (actions.some(isSettingChange)) return 1
  if (actions.some((action) => action.kind === 'approval' && isUnlimited(action))) return 2
  if (actions.some(givesPower)) return 3
  return actions.some(({ kind }) => kind === 'transfer') ? 4 : 5
}

/** A payment that the Safe makes itself, and now. */
const ownPaymentOf = (call: ExplainedCall, { safe }: Wording): Payment | undefined =>
  isOwnAndNow(call, safe) ? paymentOf(call) : undefined

function caveatsOf({ decoding, problem, assumes, deferred, claimed, from }: ExplainedCall, words: Wording): string[] {
  return [
    ...(decoding?.exact === false ? ['not an exact decoding'] : []),
    ...(problem ? ['not all of it was read'] : []),
    ...(assumes ? ['on an unverified contract'] : []),
    ...(deferred ? ['later'] : []),
    ...(from !== words.safe ? [`as ${words.name(from)}`] : []),
    ...(from === words.safe && claimed ? ['inside a wrapper that may do otherwise'] : []),
  ]
}

function clauseOf(call: ExplainedCall, words: Wording): string {
  const { title, unknown } = callTextOf(call, words, false)
  const sentences = call.actions.map((action) => words.action(action, call.from))
  const mark = call.namedBy || !call.decoding ? ` ${plain(markOf(call) ?? '')}` : ''
  const clause = unknown ? `Call ${functionOf(call)} on ${unknown.target}${mark}` : plain(title).replace(/:$/, '')
  const caveats = caveatsOf(call, words)
  return [...new Set([clause, ...sentences])].join('; ') + (caveats.length > 0 ? ` (${caveats.join(', ')})` : '')
}

function groupClause(group: Group<ExplainedCall>, words: Wording): string {
  const payments = group.flatMap((call) => ownPaymentOf(call, words) ?? [])
  if (payments.length > 1) return paymentSentence(payments, words)
  const others = group.length - 1
  return clauseOf(group[0], words) + (others > 0 ? `, and ${plural(others, 'other call')} of that function` : '')
}

function gravestFirst(calls: readonly ExplainedCall[], words: Wording): ExplainedCall[] {
  return calls
    .map((call) => ({ call, rank: rankOf(call), weight: weightOfActions(call.actions, words) }))
    .sort((a, b) => a.rank - b.rank || heavierFirst(a.weight, b.weight))
    .map(({ call }) => call)
}

/** A transaction in one sentence, for a list of them. It says how many calls it leaves out. */
export function sentenceOf(calls: readonly ExplainedCall[], words: Wording): string {
  // A call that only carries others says nothing that they do not.
  const telling = calls.filter(({ innerCount, actions, problem }) => innerCount === 0 || actions.length > 0 || problem)
  const keyOf = (call: ExplainedCall): string =>
    ownPaymentOf(call, words) ? 'payment' : `${rankOf(call)} ${call.from} ${call.data.slice(0, 10)}`
  const groups = groupsOf(gravestFirst(telling, words), keyOf)
  const others = groups.slice(MOST_CLAUSES).flat().length
  return [
    ...(calls.some(({ refund }) => refund && refund.gasPrice > 0n) ? ['Pay a GAS REFUND'] : []),
    ...groups.slice(0, MOST_CLAUSES).map((group) => groupClause(group, words)),
    ...(others > 0 ? [`and ${plural(others, 'more call')}`] : []),
  ].join('; ')
}
