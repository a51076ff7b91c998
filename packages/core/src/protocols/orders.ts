import { type Address, zeroAddress } from 'viem'
import type { Asset } from '../safe/transfers.js'
import { type Action, assetKey, COIN } from './actions.js'
import { type Phrase, phrase } from './phrase.js'

// What the protocols of orders and swaps share.

const COIN_STAND_INS: readonly string[] = [zeroAddress, `0x${'e'.repeat(40)}`]
/** A gwei. A price below it is there only to look like one. */
const COIN_DUST = 10n ** 9n

export const WHOLE_IN_BIPS = 10_000n

export const coinOrToken = (token: Address): Asset =>
  COIN_STAND_INS.includes(token.toLowerCase()) ? COIN : { standard: 'erc20', token }

export const amountOf = (token: Address, amount: bigint): Phrase => [{ asset: coinOrToken(token), amount }]

export const isDust = (asset: Asset, amount: bigint): boolean => amount < (asset.standard === 'coin' ? COIN_DUST : 1n)

/** What an order offers or asks. In an auction its amount moves from `start` to `end`. */
export interface Item {
  asset: Asset
  start: bigint
  end: bigint
  /** In place of the amount, where that would not tell. */
  words?: Phrase
}

export interface Payout extends Item {
  receiver: Address
}

export function itemWords({ asset, start, end, words }: Item): Phrase {
  if (words) return words
  if (start === end) return [{ asset, amount: start }]
  return phrase`between ${{ asset, amount: start }} and ${{ asset, amount: end }}`
}

const isWorthless = ({ asset, start, end }: Item): boolean => isDust(asset, start) || isDust(asset, end)

export const asksNothing = (payouts: readonly Payout[]): boolean => payouts.every(isWorthless)

function sumsByAsset(items: readonly Item[], moment: 'start' | 'end'): Map<string, bigint> {
  const sums = new Map<string, bigint>()
  for (const item of items) sums.set(assetKey(item.asset), (sums.get(assetKey(item.asset)) ?? 0n) + item[moment])
  return sums
}

/**
 * An order's payouts as actions. Those to others are fees if the maker is paid too, and if all of them together are
 * within `mostFeeBips` of the price in that asset, at both ends of an auction.
 */
export function payoutActions(
  maker: Address,
  offered: readonly Item[],
  payouts: readonly Payout[],
  mostFeeBips: bigint,
): Action[] {
  const toOthers = payouts.filter(({ receiver }) => receiver !== maker)
  const isMakerPaid = !asksNothing(payouts.filter(({ receiver }) => receiver === maker))
  const tooLarge = new Set<string>()
  for (const moment of ['start', 'end'] as const) {
    const [asked, bid] = [sumsByAsset(payouts, moment), sumsByAsset(offered, moment)]
    for (const [key, fees] of sumsByAsset(toOthers, moment)) {
      // A bid's fees come out of what it offers, and a listing's out of what it asks.
      const price = bid.get(key) ?? asked.get(key) ?? 0n
      if (fees * WHOLE_IN_BIPS > price * mostFeeBips) tooLarge.add(key)
    }
  }
  return payouts.map((payout) => {
    const { asset, receiver } = payout
    const isFungible = asset.standard === 'coin' || asset.standard === 'erc20'
    const isFee = receiver !== maker && isMakerPaid && isFungible && !tooLarge.has(assetKey(asset))
    const sentence = phrase`${isFee ? 'As a fee' : 'In return'}, ${itemWords(payout)} goes to ${receiver}`
    return { kind: 'exchange', receiver, isFee, sentence }
  })
}
