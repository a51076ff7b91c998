import { type Address, decodeFunctionData, type Hex } from 'viem'
import { unlessThrows } from '../../errors.js'
import type { SpendingLimit } from '../../network/spending-limits.js'
import { allowanceAbi } from '../../safe/allowance.js'

export type Limit = Pick<SpendingLimit, 'delegate' | 'token' | 'amount' | 'spent' | 'periodMinutes'>

/** One Safe's part of a module. A limit may be of someone who is no longer a delegate. */
export interface Limits {
  delegates: readonly Address[]
  limits: readonly Limit[]
}

export const isFor =
  (delegate: Address, token?: Address) =>
  (limit: Limit): boolean =>
    limit.delegate === delegate && (token === undefined || limit.token === token)

/** What one of the Safe's calls to the module leaves. The same value, if it is none that sets anything. */
export function afterCall(state: Limits, data: Hex): Limits {
  const { delegates, limits } = state
  const call = unlessThrows(() => decodeFunctionData({ abi: allowanceAbi, data }))
  const without = (delegate: Address, token?: Address) => limits.filter((limit) => !isFor(delegate, token)(limit))
  switch (call?.functionName) {
    case 'addDelegate':
      return { limits, delegates: [...new Set([...delegates, call.args[0]])] }
    case 'removeDelegate': {
      const [delegate, withLimits] = call.args
      if (!delegates.includes(delegate)) return state
      return {
        delegates: delegates.filter((each) => each !== delegate),
        limits: withLimits ? without(delegate) : limits,
      }
    }
    case 'setAllowance': {
      const [delegate, token, amount, period] = call.args
      const spent = limits.find(isFor(delegate, token))?.spent ?? 0n
      const limit = { delegate, token, amount, spent, periodMinutes: BigInt(period) }
      return { delegates, limits: [...without(delegate, token), limit] }
    }
    case 'resetAllowance':
      return {
        delegates,
        limits: limits.map((limit) => (isFor(...call.args)(limit) ? { ...limit, spent: 0n } : limit)),
      }
    case 'deleteAllowance':
      return { delegates, limits: without(...call.args) }
    default:
      return state
  }
}
