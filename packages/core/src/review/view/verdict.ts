import type { Address } from 'viem'
import { type Action, assetKey, type Total, totalsOf } from '../../protocols/actions.js'
import { plural } from '../../view/layout.js'
import { bold, type Line, red, type Span, yellow } from '../../view/text.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Finding, Level } from '../findings.js'
import type { Review } from '../review-data.js'
import { wordingOf } from '../wording.js'
import { groupsOf } from './groups.js'
import { heaviestAmounts } from './weight.js'

/** The verdict must fit on the screen, beside the question. */
const MOST_ASSETS = 4
/** What these take out of the Safe is not among their call's transfers. */
const TRADES: readonly Action['kind'][] = ['exchange', 'vault']
/** These take it after the transaction, where no simulation looks. */
const PROMISES: readonly Action['kind'][] = ['order', 'message']

function countOf(findings: readonly Finding[], level: Level): Span {
  const atLevel = findings.filter((found) => found.level === level)
  const codes = groupsOf(atLevel, ({ code }) => code).map(
    (group) => `${group[0].code}${group.length > 1 ? ` x${group.length}` : ''}`,
  )
  if (codes.length === 0) return `0 ${level}s`
  const text = `${plural(codes.length, level === 'danger' ? 'DANGER' : level, `${level === 'danger' ? 'DANGERS' : 'warnings'}`)} (${codes.join(', ')})`
  return level === 'danger' ? red(text) : yellow(text)
}

/** Unknown code that runs as the Safe can tell a simulation from the real thing. */
const escapesSimulation = ({ operation, library, actions }: ExplainedCall): boolean =>
  (operation === 1 && !library) || actions.some(({ kind }) => PROMISES.includes(kind))

/** Any contract can take a timelock's or a Safe's function, and do something other than the calls that it is given. */
const isUnknownWrapper = ({ innerCount, library, module, to }: ExplainedCall, safe: Address): boolean =>
  innerCount > 0 && !library && !module && to !== safe

/** Whether its own transfers are all that can leave by it. */
function isAccountedFor(call: ExplainedCall, safe: Address): boolean {
  const { data, decoding, unknown, problem, assumes, innerCount, actions, isOpaque } = call
  if (escapesSimulation(call)) return false
  if (data === '0x') return true
  if (!decoding?.exact || unknown || problem || assumes || isOpaque || isUnknownWrapper(call, safe)) return false
  const hasMeaning = innerCount > 0 || actions.some((action) => action.kind !== 'transfer' || 'token' in action.asset)
  return hasMeaning && !actions.some(({ kind }) => TRADES.includes(kind))
}

/** Of each asset, what the calls say or what the simulation shows, whichever is more. */
function outflowsOf(review: Review): Total[] {
  const { safe } = review.names
  const actions = [
    ...(review.kind === 'message' ? review.actions : []),
    ...review.calls.flatMap((call) => call.actions),
  ]
  const transfers = actions.filter((action) => action.kind === 'transfer')
  const declared = totalsOf(transfers.filter(({ from, to }) => from === safe && to !== safe))
  const changes = review.kind === 'message' ? [] : (review.simulation.effects?.balanceChanges ?? [])
  const simulated = changes.map(({ asset, amount }) => ({ asset, amount: -amount }))
  return groupsOf([...declared, ...simulated], ({ asset }) => assetKey(asset))
    .map((group) => group.reduce((most, total) => (total.amount > most.amount ? total : most)))
    .filter(({ amount }) => amount > 0n)
}

/** What may leave besides the amounts that are known. */
export function doubtsOf(review: Review): string[] {
  if (review.kind === 'message') return ['whatever the signature allows']
  const { simulation, findings, calls, transaction } = review
  const isSeen =
    simulation.status === 'success' && simulation.effects && !findings.some(({ code }) => code === 'not-simulated')
  const isSimulated = (call: ExplainedCall): boolean =>
    Boolean(isSeen) && !escapesSimulation(call) && !(call.deferred && call.from === transaction.safe)
  const open = calls.filter((call) => !isSimulated(call) && !isAccountedFor(call, transaction.safe)).length
  return [
    ...(open > 0 ? [`whatever ${plural(open, 'call')} may move`] : []),
    ...(transaction.tx.gasPrice > 0n ? ['whatever the gas refund takes'] : []),
  ]
}

function outflowText(review: Review): string {
  const { texts, others } = heaviestAmounts(outflowsOf(review), MOST_ASSETS, wordingOf(review))
  const parts = others > 0 ? [...texts, plural(others, 'more asset')] : texts
  const doubt = doubtsOf(review).join(', and ')
  if (parts.length === 0) return doubt ? `not known; ${doubt}` : 'nothing'
  return `${parts.join(' and ')}${doubt ? `, and ${doubt}` : ''}`
}

export const findingsVerdict = (findings: readonly Finding[]): Line => ({
  prefix: bold('Verdict: '),
  body: [countOf(findings, 'danger'), ', ', countOf(findings, 'warning')],
})

/** The dangers and warnings by code, and what leaves. `outer` is the transaction that this one approves. */
export function verdictLines(review: Review, outer?: Review): Line[] {
  const findings = [...(outer?.findings ?? []), ...review.findings]
  const outOfOuter = outer ? [{ prefix: bold(`Out of ${outer.names.safe}: `), body: outflowText(outer) }] : []
  return [findingsVerdict(findings), ...outOfOuter, { prefix: bold('Out: '), body: outflowText(review) }]
}
