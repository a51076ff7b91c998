import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { parsePeriod } from '../../formats/period.js'
import { assetOf, limitPhrase } from '../../protocols/allowance-module.js'
import { askUntilValid } from '../../view/questions.js'
import { storeLimitCalls, withLimits } from '../../workflows/limits/change.js'
import { wordingOfLimits } from '../../workflows/limits/modules.js'
import { planLimit } from '../../workflows/limits/set.js'
import { readTerms } from '../../workflows/limits/terms.js'
import { openSettings } from '../../workflows/propose/settings-proposal.js'
import type { set } from './index.js'

const PERIOD_QUESTION = { message: 'Renewed every (day, week, month, as in 12h, or never)', fallback: 'never' }

export const run: Run<typeof set> = async (context, input) => {
  const givenPeriod = parsePeriod(input.every ?? 'never', '--every')
  const opened = await openSettings(context, input)
  const { to: delegate, token, amount } = await readTerms(context, opened, input, 'Who may take it')
  const isGuided = input.to === undefined && input.every === undefined
  const periodMinutes = isGuided ? await askUntilValid(context.ui, PERIOD_QUESTION, parsePeriod) : givenPeriod
  const terms = { delegate, token, amount, periodMinutes }
  const account = await withLimits(context, opened, delegate)
  const { module, calls, enablesModule, forgiven, deleted } = planLimit(context, account, terms, input)
  const words = await wordingOfLimits(context, account, [terms, ...deleted])
  const transaction = await storeLimitCalls(context, account, calls)

  const data = { ...terms, module, enablesModule, deleted: deleted.map(({ delegate, token }) => ({ delegate, token })) }
  const spent = words.amount(assetOf(token), forgiven)
  return proposedChange(account, transaction, 'Spending limit transaction created', data, [
    ['Does', words.phrase(limitPhrase(terms))],
    [enablesModule ? 'Enables' : 'Module', words.name(module)],
    ['Resets', forgiven > 0n ? `The ${spent} already spent, which --keep-spent would count` : undefined],
    ['Deletes', ...deleted.map((limit) => `An old limit that would come back: ${words.phrase(limitPhrase(limit))}`)],
  ])
}
