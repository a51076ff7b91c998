import type { Address } from 'viem'
import { SafeError } from '../errors.js'
import { allowanceAbi } from '../safe/allowance.js'
import { view } from './eth.js'
import type { Rpc } from './rpc.js'

/** The largest that the module gives. */
const PAGE_SIZE = 255
const MOST_DELEGATES = 4 * PAGE_SIZE
const MOST_LIMITS = 2000

/** One Safe's part of an allowance module, at a block. */
export interface LimitSource {
  safe: Address
  module: Address
  block?: string
}

export interface SpendingLimit {
  delegate: Address
  /** The zero address for the coin. */
  token: Address
  amount: bigint
  /** In the current period. It may be above `amount`, if that was lowered. */
  spent: bigint
  /** 0 for a limit that is never renewed. */
  periodMinutes: bigint
  /** When the current period began, in minutes since 1970. */
  periodStart: bigint
  /** Grows with each payment. 0 if no limit was ever set. */
  nonce: bigint
}

export const leftOf = ({ amount, spent }: SpendingLimit): bigint => (amount > spent ? amount - spent : 0n)

const unreadable = ({ module }: LimitSource, problem: string): SafeError =>
  new SafeError('failure', `The spending limits at ${module} cannot be read: ${problem}.`, 'Look in a block explorer.')

function answered<T>(source: LimitSource, answer: T | undefined): T {
  if (answer === undefined) throw unreadable(source, "it does not answer as Safe's allowance module does")
  return answer
}

const targetOf = ({ module, block }: LimitSource) => ({ to: module, abi: allowanceAbi, block })

/** A round trip for each page. */
export async function readDelegates(rpc: Rpc, source: LimitSource): Promise<Address[]> {
  const delegates: Address[] = []
  let start = 0
  for (let asked = 0; asked < MOST_DELEGATES; asked += PAGE_SIZE) {
    const page = await view(rpc, targetOf(source), 'getDelegates', [source.safe, start, PAGE_SIZE])
    const [listed, next] = answered(source, page)
    delegates.push(...listed)
    if (next === 0) return delegates
    start = next
  }
  throw unreadable(source, `there are over ${MOST_DELEGATES} delegates`)
}

/** As it stands now: the module's storage still has what was spent in a period that is over. */
export async function readLimit(
  rpc: Rpc,
  source: LimitSource,
  delegate: Address,
  token: Address,
): Promise<SpendingLimit> {
  const answer = await view(rpc, targetOf(source), 'getTokenAllowance', [source.safe, delegate, token])
  const [amount, spent, periodMinutes, periodStart, nonce] = answered(source, answer)
  return { delegate, token, amount, spent, periodMinutes, periodStart, nonce }
}

/** Two round trips. It includes limits that were deleted, and those of a delegate that was removed. */
export async function readLimitsOf(
  rpc: Rpc,
  source: LimitSource,
  delegates: readonly Address[],
): Promise<SpendingLimit[]> {
  async function pairsOf(delegate: Address): Promise<[Address, Address][]> {
    const tokens = await view(rpc, targetOf(source), 'getTokens', [source.safe, delegate])
    return [...new Set(answered(source, tokens))].map((token) => [delegate, token])
  }
  const pairs = (await Promise.all(delegates.map(pairsOf))).flat()
  if (pairs.length > MOST_LIMITS) throw unreadable(source, `there are over ${MOST_LIMITS}`)
  return Promise.all(pairs.map(([delegate, token]) => readLimit(rpc, source, delegate, token)))
}

/**
 * Every limit above zero that a current delegate has, in three round trips, whether or not the module is enabled.
 * What cannot be read whole is an error with the code `failure`, and never a shorter list.
 */
export async function readSpendingLimits(rpc: Rpc, source: LimitSource): Promise<SpendingLimit[]> {
  const limits = await readLimitsOf(rpc, source, await readDelegates(rpc, source))
  return limits.filter(({ amount }) => amount > 0n)
}
