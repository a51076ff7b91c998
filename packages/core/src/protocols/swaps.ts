import { type Address, getAddress, type Hex, zeroAddress } from 'viem'
import { formatAmount } from '../view/amounts.js'
import type { Custody, Exchange, Holding } from './actions.js'
import type { MeaningContext } from './define.js'
import { amountOf, coinOrToken } from './orders.js'
import { type Phrase, phrase } from './phrase.js'

// The steps that Uniswap's routers share. The token zero is the coin.

/** The most that Uniswap's own routers let an interface take. */
export const MOST_FEE_BIPS = 100n

const THE_CALLER: Address = '0x0000000000000000000000000000000000000001'
const THE_ROUTER: Address = '0x0000000000000000000000000000000000000002'

const WRAPPED_COINS: Readonly<Record<string, Address>> = {
  1: '0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2',
  10: '0x4200000000000000000000000000000000000006',
  137: '0x0d500B1d8E8eF31E21C99d1Db9A6444d3ADf1270',
  8453: '0x4200000000000000000000000000000000000006',
  42161: '0x82aF49447D8a07e3bd95BD0d56f35241523fBab1',
}

/** On the chains where routers are known, so is their wrapped coin. */
export const wrappedCoinOf = ({ chain }: MeaningContext): Address | undefined => WRAPPED_COINS[chain.chainId]

/** SwapRouter02 and the Universal Router read the addresses 1 and 2 as the caller and themselves. */
export function resolveSentinel(recipient: Address, call: MeaningContext): Address {
  if (recipient === THE_CALLER) return call.from
  return recipient === THE_ROUTER ? call.to : recipient
}

/** A step that pays `receiver`. If that is the router itself, what it `leaves` stays there. */
export function step(
  call: MeaningContext,
  receiver: Address,
  sentence: Phrase,
  { takes, leaves }: Omit<Custody, 'router'>,
): Exchange {
  const custody = { router: call.to, takes, leaves: receiver === call.to ? leaves : undefined }
  return { kind: 'exchange', receiver, custody, sentence }
}

export interface Swap {
  /** From what is sold to what is bought. */
  path: readonly Address[]
  exact: 'in' | 'out'
  /** `undefined` is all that the router holds. */
  amountIn: bigint | undefined
  amountOut: bigint
  receiver: Address
  /** The caller, or the router: with tokens that it holds, or with its coin if it has any and the token wraps it. */
  payer: 'caller' | 'router' | 'coin-first'
}

function takenBy({ exact, amountIn: amount, payer }: Swap, token: Address, call: MeaningContext): Holding | undefined {
  // The v2 router itself sends back the coin that it does not need.
  if (token === zeroAddress || amount === undefined) return { token }
  // What a swap for an exact output takes is not known beforehand.
  if (exact === 'out' || payer === 'caller') return undefined
  if (payer === 'router') return { token, amount }
  return token === (wrappedCoinOf(call) ?? token) ? { token: zeroAddress, amount } : undefined
}

export function swap(call: MeaningContext, details: Swap): Exchange {
  const { path, exact, amountIn, amountOut, receiver } = details
  const [tokenIn = zeroAddress, tokenOut = zeroAddress] = [path[0], path.at(-1)]
  const [atMost, atLeast] = exact === 'out' ? ['at most ', ''] : ['', 'at least ']
  const sold =
    amountIn === undefined ? phrase`all the ${tokenName(tokenIn)} in the router` : amountOf(tokenIn, amountIn)
  const bought = amountOf(tokenOut, amountOut)
  const sentence = phrase`Swap ${atMost}${sold} for ${atLeast}${bought}, which goes to ${receiver}`
  return step(call, receiver, sentence, { takes: takenBy(details, tokenIn, call), leaves: { token: tokenOut } })
}

export const tokenName = (token: Address): Phrase =>
  coinOrToken(token).standard === 'coin' ? ['coin'] : phrase`token ${token}`

/** A v3 path packs its tokens with a fee between each two, and runs backwards for an exact output. */
export function packedPath(path: Hex, exact: Swap['exact']): Address[] {
  const tokens: Address[] = []
  for (let at = 2; at + 40 <= path.length; at += 46) tokens.push(getAddress(`0x${path.slice(at, at + 40)}`))
  return exact === 'in' ? tokens : tokens.reverse()
}

export function sweep(call: MeaningContext, token: Address, least: bigint, receiver: Address): Exchange {
  const sentence = phrase`Send what the router holds, at least ${amountOf(token, least)}, to ${receiver}`
  return step(call, receiver, sentence, { takes: { token }, leaves: { token } })
}

export function unwrap(call: MeaningContext, least: bigint, receiver: Address): Exchange {
  const sentence = phrase`Unwrap what the router holds, at least ${amountOf(zeroAddress, least)}, for ${receiver}`
  return step(call, receiver, sentence, { takes: { token: wrappedCoinOf(call) }, leaves: { token: zeroAddress } })
}

export function portion(bips: bigint, receiver: Address, isFee: boolean): Exchange {
  const sentence = phrase`Send ${formatAmount(bips, 2)}% of the proceeds to ${receiver}${isFee ? ', as a fee' : ''}`
  return { kind: 'exchange', receiver, isFee, sentence }
}
