import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { type Level, reaches } from '../../review/findings.js'
import { reviewFields, reviewLines } from '../../review/review-view.js'
import { assertNotVoid, locateSafe } from '../../review/standing.js'
import { plural } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { examine } from '../shared/reviewed.js'
import { resolveTransaction } from '../shared/transactions.js'
import type { review } from './index.js'

export async function run(context: Context, input: Input<typeof review>): Promise<Outcome> {
  const transaction = await resolveTransaction(context, input.tx)
  const { standing, review } = await examine(context, await locateSafe(context, transaction), transaction, input)
  assertNotVoid(standing)
  const failing = review.findings.filter((found) => input.failOn && reaches(found, input.failOn as Level))
  const codes = [...new Set(failing.map(({ code }) => code))].join(', ')
  return {
    message: 'Transaction reviewed',
    data: reviewFields(review, standing, input.raw),
    view: context.options.json ? [] : reviewLines(review, standing, input.raw),
    failure:
      failing.length > 0
        ? new SafeError(
            'danger-not-accepted',
            `The review has ${plural(failing.length, 'finding')}: ${codes}.`,
            `--fail-on ${input.failOn} makes that a failure.`,
          )
        : undefined,
  }
}
