import type { Address } from 'viem'
import { badInput } from '../../errors.js'
import type { Call } from '../../safe/transaction.js'
import { type Allowances, type LimitsAccount, moduleCall } from './change.js'
import { isFor, type Limit } from './queued-limits.js'

interface RemovalPlan {
  calls: Call[]
  ended: Limit[]
}

/** What is queued may never run, so a limit is deleted whether it is there today or after the queue. */
function removalAt({ address, today, queued }: Allowances, delegate: Address, token: Address | undefined): RemovalPlan {
  const found = [...today.limits, ...queued.limits].filter(
    (limit) => isFor(delegate, token)(limit) && limit.amount > 0n,
  )
  const ended = [...new Map(found.map((limit) => [limit.token, limit])).values()]
  // `removeDelegate` deletes nothing of someone who has been removed before.
  const deletions = ended.map((limit) => moduleCall(address, 'deleteAllowance', [delegate, limit.token]))
  const removesDelegate = token === undefined && [...today.delegates, ...queued.delegates].includes(delegate)
  return {
    ended,
    calls: [...deletions, ...(removesDelegate ? [moduleCall(address, 'removeDelegate', [delegate, true])] : [])],
  }
}

/** Ends one limit, or all and the delegate too, at every version of the module, enabled or not. */
export function planRemoval({ allowances }: LimitsAccount, delegate: Address, token: Address | undefined): RemovalPlan {
  const plans = allowances.map((module) => removalAt(module, delegate, token))
  const calls = plans.flatMap((plan) => plan.calls)
  if (calls.length === 0)
    throw badInput(`${delegate} has no spending limit${token ? ' for that token' : ''}.`, 'See `safe limit list`.')
  return { calls, ended: plans.flatMap((plan) => plan.ended) }
}
