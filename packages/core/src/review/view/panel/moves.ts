import type { PanelSection } from '../../../ports/panel.js'
import { assetKey, type Transfer } from '../../../protocols/actions.js'
import { harmless } from '../../../view/harmless.js'
import { type ExplainedCall, isOwnAndNow } from '../../decode/explain.js'
import type { Review, TransactionReview } from '../../review-data.js'
import type { Wording } from '../../wording.js'
import { groupsOf } from '../groups.js'
import { doubtsOf } from '../verdict.js'
import { heavierFirst, weightOf } from '../weight.js'

/** Totals for each asset and pair of parties: what leaves the Safe first, and the heaviest first. */
function movesSection(title: string, transfers: readonly Transfer[], words: Wording): PanelSection {
  const nameOf = (address: Transfer['to']): string =>
    address === words.safe ? 'this Safe' : harmless(words.name(address))
  const moves = groupsOf(transfers, ({ asset, from, to, mayBeNft, amount }) =>
    [from, to, assetKey(asset), mayBeNft && amount].join(),
  )
    .map((group) => ({ ...group[0], amount: group.reduce((sum, { amount }) => sum + amount, 0n) }))
    .map((total) => ({ ...total, leaves: Number(total.from === words.safe), weight: weightOf(total, words) }))
    .sort((a, b) => b.leaves - a.leaves || heavierFirst(a.weight, b.weight))
    .map(({ asset, amount, from, to, mayBeNft }) => ({
      amount:
        harmless(words.amount(asset, amount)) + (mayBeNft ? ' (or, if that is an NFT, the one with this id)' : ''),
      from: nameOf(from),
      to: nameOf(to),
    }))
  return { kind: 'moves', title, moves }
}

const transfersIn = (holders: readonly Pick<ExplainedCall, 'actions'>[]): Transfer[] =>
  holders.flatMap(({ actions }) => actions).filter((action) => action.kind === 'transfer')

const unlessEmpty = (title: string, transfers: readonly Transfer[], words: Wording): PanelSection[] =>
  transfers.length > 0 ? [movesSection(title, transfers, words)] : []

/** What the calls say and what the simulation shows: once if they agree, and otherwise both. */
function presentSections(review: TransactionReview, words: Wording): PanelSection[] {
  const { simulation, calls } = review
  const doubts = doubtsOf(review).join(', and ')
  const besides = doubts && `, besides ${doubts}`
  const asSaid = unlessEmpty(
    `${simulation.status === 'reverted' ? 'What would move if it did not fail' : 'What moves'}, going by the calls${besides}`,
    transfersIn(calls.filter((call) => isOwnAndNow(call, words.safe))),
    words,
  )
  const effects = simulation.status === 'success' ? simulation.effects : undefined
  const seen = effects?.transfers.filter(({ from, to, amount }) => amount > 0n && [from, to].includes(words.safe)) ?? []
  if (seen.length === 0) return asSaid
  const simulated = movesSection(`What moves in the simulation${besides}`, seen, words)
  const contentOf = (section: PanelSection | undefined): string => JSON.stringify({ ...section, title: '' })
  return contentOf(simulated) === contentOf(asSaid[0])
    ? [{ ...simulated, title: `What moves${besides}` }]
    : [...asSaid, simulated]
}

/** What is only scheduled, approved or asked of a wrapper is kept apart from what the transaction does itself. */
export function moveSections(review: Review, words: Wording): PanelSection[] {
  const { calls } = review
  if (review.kind === 'message')
    return unlessEmpty('What may move later, going by the message', transfersIn([review, ...calls]), words)
  const asked = calls.filter((call) => !call.deferred && !isOwnAndNow(call, words.safe))
  return [
    ...presentSections(review, words),
    ...unlessEmpty('What another contract is asked to move', transfersIn(asked), words),
    ...unlessEmpty('What may move later, and not now', transfersIn(calls.filter(({ deferred }) => deferred)), words),
  ]
}
