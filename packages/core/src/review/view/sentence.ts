import { type Action, isSettingChange, isUnlimited } from '../../protocols/actions.js'
import { plural } from '../../view/layout.js'
import { plain } from '../../view/text.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Wording } from '../wording.js'
import { callTextOf, functionOf, markOf } from './call-text.js'
import { type Group, groupsOf } from './groups.js'
import { paymentOf, paymentSentence } from './payments.js'

const MOST_CLAUSES = 2
const MOST_ASSETS = 3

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

function clauseOf(call: ExplainedCall, words: Wording): string {
  const { title, unknown } = callTextOf(call, words, true)
  const sentences = call.actions.map((action) => words.action(action, call.from))
  const mark = call.namedBy || !call.decoding ? ` ${plain(markOf(call) ?? '')}` : ''
  const clause = unknown ? `Call ${functionOf(call)} on ${unknown.target}${mark}` : plain(title).replace(/:$/, '')
  const caveats = [
    ...(call.decoding?.exact === false ? ['not an exact decoding'] : []),
    ...(call.problem ? ['not all of it was read'] : []),
    ...(call.from === words.safe ? [] : [`${call.deferred ? 'later, ' : ''}as ${words.name(call.from)}`]),
  ]
  return [...new Set([clause, ...sentences])].join('; ') + (caveats.length > 0 ? ` (${caveats.join(', ')})` : '')
}

function groupClause(group: Group<ExplainedCall>, words: Wording): string {
  const payments = group.flatMap((call) => (call.from === words.safe && paymentOf(call)) || [])
  if (payments.length < 2) {
    const others = group.length - 1
    return clauseOf(group[0], words) + (others > 0 ? `, and ${plural(others, 'other call')} of that function` : '')
  }
  const assets = groupsOf(payments, ({ asset }) => Object.values(asset).join())
  const others = assets.slice(MOST_ASSETS).length
  const sentence = paymentSentence(assets.slice(0, MOST_ASSETS).flat(), words)
  return others > 0 ? `${sentence}, and pay in ${plural(others, 'more asset')}` : sentence
}

/** A transaction in one sentence, for a list of them. It says how many calls it leaves out. */
export function sentenceOf(calls: readonly ExplainedCall[], words: Wording): string {
  // A call that only carries others says nothing that they do not.
  const telling = calls.filter(({ innerCount, actions, problem }) => innerCount === 0 || actions.length > 0 || problem)
  const keyOf = (call: ExplainedCall): string =>
    call.from === words.safe && paymentOf(call) ? 'payment' : `${rankOf(call)} ${call.from} ${call.data.slice(0, 10)}`
  const groups = groupsOf(telling, keyOf).sort((a, b) => rankOf(a[0]) - rankOf(b[0]))
  const clauses = groups.slice(0, MOST_CLAUSES).map((group) => groupClause(group, words))
  const others = groups.slice(MOST_CLAUSES).flat().length
  return [...clauses, ...(others > 0 ? [`and ${plural(others, 'more call')}`] : [])].join('; ')
}
