import { leftOf } from '../../network/spending-limits.js'
import { transfer } from '../../protocols/actions.js'
import { assetOf, limitPhrase } from '../../protocols/allowance-module.js'
import { fields, indent } from '../../view/layout.js'
import { bold, type Line } from '../../view/text.js'
import type { SpendReview } from '../review-data.js'
import { wordingOf } from '../wording.js'
import { findingLines } from './findings.js'
import { safeLines } from './status.js'
import { tokenLines } from './tokens.js'

export function spendLines(review: SpendReview): Line[] {
  const { spend, limit, findings } = review
  const { safe, to, amount } = spend
  const words = wordingOf(review)
  const asset = assetOf(spend.token)
  const after = leftOf({ ...limit, spent: limit.spent + amount })
  return [
    ...safeLines(review, spend, words.labels),
    '',
    bold('What it does'),
    ...indent([words.action(transfer(asset, safe, to, amount), safe), ...tokenLines(words)]),
    '',
    ...fields([
      ['Limit', words.phrase(limitPhrase(limit))],
      ['Left', `${words.amount(asset, leftOf(limit))} now, and ${words.amount(asset, after)} after this`],
      ['Module', words.name(spend.module)],
    ]),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
  ]
}
