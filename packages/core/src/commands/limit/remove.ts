import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { limitPhrase } from '../../protocols/allowance-module.js'
import { givenOrAsked } from '../../view/questions.js'
import { storeLimitCalls, withLimits } from '../../workflows/limits/change.js'
import { wordingOfLimits } from '../../workflows/limits/modules.js'
import { planRemoval } from '../../workflows/limits/remove.js'
import { readTokenOrCoin } from '../../workflows/limits/terms.js'
import { openSettings } from '../../workflows/propose/settings-proposal.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import { proposalResolver } from '../../workflows/resolve/addresses.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async (context, input) => {
  const opened = await openSettings(context, input)
  const resolve = await proposalResolver(context, opened.chain)
  const question = anyAddress(context, opened.chain, 'Whose limit', [opened.address])
  const delegate = await givenOrAsked(context.ui, input.to, '--to', question, resolve)
  const account = await withLimits(context, opened, delegate)
  const token =
    input.token === undefined ? undefined : await readTokenOrCoin(context, account, resolve, input.token, '--token')
  const { calls, ended } = planRemoval(account, delegate, token)
  const words = await wordingOfLimits(context, account, ended)
  const transaction = await storeLimitCalls(context, account, calls)
  const data = { delegate, tokens: [...new Set(ended.map((limit) => limit.token))] }
  return proposedChange(account, transaction, 'Remove spending limit transaction created', data, [
    ['Delegate', words.name(delegate)],
    ['Ends', ...ended.map((limit) => words.phrase(limitPhrase(limit)))],
  ])
}
