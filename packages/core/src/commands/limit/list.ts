import type { Run } from '../../command-line/declare.js'
import { leftOf, readSpendingLimits, type SpendingLimit } from '../../network/spending-limits.js'
import { assetOf, limitPhrase } from '../../protocols/allowance-module.js'
import { date } from '../../protocols/time.js'
import type { Wording } from '../../review/wording.js'
import { indent, nextStep, plural } from '../../view/layout.js'
import { bold, dim, type Line, yellow } from '../../view/text.js'
import { deployedModules, wordingOfLimits } from '../../workflows/limits/modules.js'
import { openLiveAccount } from '../../workflows/propose/propose.js'
import { accountFields, accountWord } from '../../workflows/resolve/accounts.js'
import { confirmReads } from '../../workflows/resolve/confirm-reads.js'
import type { list } from './index.js'

const renewalOf = ({ periodMinutes, periodStart }: SpendingLimit): bigint | undefined =>
  periodMinutes > 0n ? (periodStart + periodMinutes) * 60n : undefined

function limitLines(limit: SpendingLimit, words: Wording): Line[] {
  const renewal = renewalOf(limit)
  const left = `${words.amount(assetOf(limit.token), leftOf(limit))} is left`
  return [words.phrase(limitPhrase(limit)), ...indent([dim(renewal ? `${left} until ${date(renewal)}` : left)])]
}

export const run: Run<typeof list> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { rpc, safe } = account.live
  const modules = await Promise.all(
    (await deployedModules(account)).map(async (module) => ({
      ...module,
      enabled: safe.modules.includes(module.address),
      limits: await readSpendingLimits(rpc, { safe: account.address, module: module.address }),
    })),
  )
  const words = await wordingOfLimits(
    context,
    account,
    modules.flatMap(({ limits }) => limits),
  )
  await confirmReads(context)

  const limits = modules.flatMap(({ address, version, enabled, limits }) =>
    limits.map((limit) => {
      const { delegate, token, amount, spent, periodMinutes } = limit
      const { symbol, decimals } = words.tokens.get(token) ?? {}
      return {
        ...{ delegate, token, symbol, decimals, amount, spent, left: leftOf(limit), periodMinutes },
        ...{ renewsAt: renewalOf(limit), module: address, moduleVersion: version, enabled },
      }
    }),
  )
  const sections = modules
    .filter(({ limits }) => limits.length > 0)
    .flatMap(({ address, enabled, limits }) => [
      bold(words.name(address)),
      ...indent([
        ...(enabled ? [] : [yellow('The module is not enabled. These come back into force if it is:')]),
        ...limits.flatMap((limit) => limitLines(limit, words)),
      ]),
    ])
  const howToSet =
    modules.length > 0
      ? nextStep(`limit set ${accountWord(account)}`, 'To set one')
      : dim(`Safe's allowance module is not deployed on ${account.chain.name}.`)
  return {
    message: plural(limits.length, 'spending limit'),
    data: { ...accountFields(account), limits },
    view: limits.length > 0 ? sections : ['No spending limits.', howToSet],
  }
}
