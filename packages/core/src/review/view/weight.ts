import { type Action, isUnlimited, type Total } from '../../protocols/actions.js'
import { erc20Asset } from '../../protocols/erc20.js'
import { MAJOR_SYMBOLS } from '../symbols.js'
import type { Wording } from '../wording.js'

// Where only a few amounts fit, padding with trifles must not push out the one that matters. No price is known here, so
// this is only an order to show them in, and what is left out is always counted.

const USUAL_DECIMALS = 18
/** In whole units. */
const DUST = 0.001

export interface Weight {
  /** From 3 for the coin and the major tokens, down to 0 for dust. */
  tier: number
  units: number
}

export const heavierFirst = (a: Weight, b: Weight): number => b.tier - a.tier || b.units - a.units

export function weightOf({ asset, amount }: Total, words: Wording): Weight {
  const claims = 'token' in asset ? words.tokens.get(asset.token) : undefined
  const units = Number(amount) / 10 ** ('id' in asset ? 0 : (claims?.decimals ?? USUAL_DECIMALS))
  const isKnown = asset.standard === 'coin' || claims?.listed
  if (!isKnown) return { tier: 1, units }
  if (units < DUST) return { tier: 0, units }
  return { tier: !claims || MAJOR_SYMBOLS.has(claims.listedSymbol ?? '') ? 3 : 2, units }
}

function amountsIn(action: Action): Total[] {
  if (action.kind === 'transfer') return [action]
  if (action.kind !== 'approval' || action.amount === 'all' || isUnlimited(action)) return []
  return [{ asset: erc20Asset(action.token), amount: action.amount }]
}

/** That of the heaviest amount that they send or approve. */
export function weightOfActions(actions: readonly Action[], words: Wording): Weight {
  const weights = actions.flatMap(amountsIn).map((total) => weightOf(total, words))
  return weights.sort(heavierFirst)[0] ?? { tier: 0, units: 0 }
}

/** The `most` heaviest in words, and how many others there are. */
export function heaviestAmounts(
  totals: readonly Total[],
  most: number,
  words: Wording,
): { texts: string[]; others: number } {
  const sorted = [...totals].sort((a, b) => heavierFirst(weightOf(a, words), weightOf(b, words)))
  const texts = sorted.slice(0, most).map(({ asset, amount }) => words.amount(asset, amount))
  return { texts, others: sorted.length - texts.length }
}
