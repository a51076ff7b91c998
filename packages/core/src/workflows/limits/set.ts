import { type Address, zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import { badInput, configError } from '../../errors.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import { selfCall } from '../propose/settings-change.js'
import { type Allowances, type LimitsAccount, moduleCall } from './change.js'
import { namedModules } from './modules.js'
import { isFor, type Limit } from './queued-limits.js'

/** The module refuses a start in its future. Safe{Wallet} leaves the same margin. */
const START_MINUTES_AGO = 30n

type NewLimit = Omit<Limit, 'spent'>

interface LimitPlan {
  module: Address
  calls: Call[]
  enablesModule: boolean
  /** What was spent, and no longer counts. */
  forgiven: bigint
  /** Old limits that these calls would otherwise bring back into force. */
  deleted: Limit[]
}

/** The enabled one that has this limit, or any that is enabled, or else the one that Safe{Wallet} would enable. */
function chooseModule(
  { ui }: Context,
  account: LimitsAccount,
  { delegate, token }: NewLimit,
  given: string | undefined,
): Allowances {
  const { chain, settings, allowances } = account
  const isEnabled = ({ address }: Allowances): boolean => settings.modules.includes(address)
  const isListed = ({ chainIds }: Allowances): boolean => chainIds.includes(chain.chainId)
  const hasLimit = (module: Allowances): boolean =>
    isEnabled(module) &&
    module.queued.delegates.includes(delegate) &&
    module.queued.limits.some((limit) => isFor(delegate, token)(limit) && limit.amount > 0n)

  const usable = namedModules(allowances, given).filter(({ leastSafe }) => isAtLeast(settings.version, leastSafe))
  const module = usable.find(hasLimit) ?? usable.find(isEnabled) ?? usable.find(isListed) ?? usable[0]
  if (!module)
    throw configError(
      `No allowance module that works with a Safe ${settings.version} is deployed on ${chain.name}${given ? ' by that name' : ''}.`,
      "Spending limits need Safe's module at one of its official addresses.",
    )
  if (!isEnabled(module) && !isListed(module))
    ui.warn(
      `${module.address} is not known to be Safe{Wallet}'s module on ${chain.name}, so that may not show this limit. The module is recognised by its address alone.`,
    )
  for (const other of allowances.filter((each) => each !== module && hasLimit(each)))
    ui.warn(`${delegate} also has a limit for this token at ${other.address}. It stays, and the two add up.`)
  return module
}

/** The module files a delegate under the last six bytes of its address. */
function assertCanBeAdded(delegate: Address, delegates: readonly Address[]): void {
  const keyOf = (address: Address): string => address.slice(-12).toLowerCase()
  const clash = [zeroAddress, ...delegates].find((other) => keyOf(other) === keyOf(delegate))
  if (clash)
    throw badInput(
      `The module cannot take ${delegate} as a delegate, since it ends like ${clash}.`,
      'Check the address, or use another.',
    )
}

/** The calls after which this limit is in force, and no other that is not in force before them. */
export function planLimit(
  context: Context,
  account: LimitsAccount,
  limit: NewLimit,
  input: { module?: string; keepSpent: boolean },
): LimitPlan {
  const { delegate, token, amount, periodMinutes } = limit
  const { address: module, queued } = chooseModule(context, account, limit, input.module)
  const enablesModule = !account.settings.modules.includes(module)
  const addsDelegate = !queued.delegates.includes(delegate)
  if (addsDelegate) assertCanBeAdded(delegate, queued.delegates)

  const isReplaced = isFor(delegate, token)
  const comesBack = (old: Limit): boolean =>
    queued.delegates.includes(old.delegate) ? enablesModule : old.delegate === delegate
  const deleted = queued.limits.filter((old) => old.amount > 0n && !isReplaced(old) && comesBack(old))
  const forgiven = input.keepSpent ? 0n : (queued.limits.find(isReplaced)?.spent ?? 0n)
  const start = periodMinutes === 0n ? 0n : account.live.safe.block.timestamp / 60n - START_MINUTES_AGO
  const calls = [
    ...(enablesModule ? [selfCall(account.address, 'enableModule', [module])] : []),
    ...deleted.map((old) => moduleCall(module, 'deleteAllowance', [old.delegate, old.token])),
    ...(addsDelegate ? [moduleCall(module, 'addDelegate', [delegate])] : []),
    ...(forgiven > 0n ? [moduleCall(module, 'resetAllowance', [delegate, token])] : []),
    moduleCall(module, 'setAllowance', [delegate, token, amount, Number(periodMinutes), Number(start)]),
  ]
  return { module, calls, enablesModule, forgiven, deleted }
}
