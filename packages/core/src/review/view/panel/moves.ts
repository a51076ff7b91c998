import type { PanelSection } from '../../../ports/panel.js'
import type { Transfer } from '../../../protocols/actions.js'
import { harmless } from '../../../view/harmless.js'
import type { Review } from '../../review-data.js'
import type { Wording } from '../../wording.js'
import { groupsOf } from '../groups.js'
import { heavierFirst, weightOf } from '../weight.js'

/** Totals for each asset and pair of parties: what leaves the Safe first, and the heaviest first. */
function movesSection(title: string, transfers: readonly Transfer[], words: Wording): PanelSection {
  const nameOf = (address: Transfer['to']): string =>
    address === words.safe ? 'this Safe' : harmless(words.name(address))
  const moves = groupsOf(transfers, ({ asset, from, to }) => [from, to, ...Object.values(asset)].join())
    .map((group) => ({ ...group[0], amount: group.reduce((sum, { amount }) => sum + amount, 0n) }))
    .map((total) => ({ ...total, leaves: Number(total.from === words.safe), weight: weightOf(total, words) }))
    .sort((a, b) => b.leaves - a.leaves || heavierFirst(a.weight, b.weight))
    .map(({ asset, amount, from, to }) => ({
      amount: harmless(words.amount(asset, amount)),
      from: nameOf(from),
      to: nameOf(to),
    }))
  return { kind: 'moves', title, moves }
}

/** What the calls say and what the simulation shows: once if they agree, and otherwise both. */
export function moveSections(review: Review, words: Wording): PanelSection[] {
  const actions = [
    ...(review.kind === 'message' ? review.actions : []),
    ...review.calls.flatMap((call) => call.actions),
  ]
  const declared = actions.filter((action) => action.kind === 'transfer')
  const asSaid =
    declared.length > 0
      ? [movesSection(`What moves, going by the ${review.kind === 'message' ? 'message' : 'calls'}`, declared, words)]
      : []
  const effects =
    review.kind === 'message' || review.simulation.status !== 'success' ? undefined : review.simulation.effects
  const seen = effects?.transfers.filter(({ from, to, amount }) => amount > 0n && [from, to].includes(words.safe)) ?? []
  if (seen.length === 0) return asSaid
  const simulated = movesSection('What moves in the simulation', seen, words)
  const contentOf = (section: PanelSection | undefined): string => JSON.stringify({ ...section, title: '' })
  return contentOf(simulated) === contentOf(asSaid[0])
    ? [{ ...simulated, title: 'What moves' }]
    : [...asSaid, simulated]
}
