import type { Address } from 'viem'
import { type Transfer, totalsOf } from '../../protocols/actions.js'
import { formatAmount } from '../../view/amounts.js'
import { plural } from '../../view/layout.js'
import { dim, type Line, type Span } from '../../view/text.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Wording } from '../wording.js'
import { groupsOf } from './groups.js'
import { heaviestAmounts } from './weight.js'

/** Past this, the unit of an amount holds an address, which is said once above the rows. */
const LONGEST_UNIT = 42
const MOST_ASSETS = 3

export type Payment = Transfer & { call: ExplainedCall }

/** What a call pays, if that is all that it does and the amount can be added up. An NFT's id cannot. */
export function paymentOf(call: ExplainedCall): Payment | undefined {
  const { actions, data, decoding, innerCount, from, unknown } = call
  const [action, another] = actions
  if (action?.kind !== 'transfer' || another || innerCount > 0 || action.from !== from) return undefined
  const isPlain = action.asset.standard === 'coin' ? data === '0x' : decoding?.exact && !unknown
  return isPlain && !action.mayBeNft && !('id' in action.asset) ? { ...action, call } : undefined
}

/** As in "Pay 26 recipients 37.5 ETH". */
export function paymentSentence(payments: readonly Transfer[], words: Wording): string {
  const recipients = [...new Set(payments.map(({ to }) => to))]
  const who = recipients.length === 1 ? words.name(recipients[0] as Address) : plural(recipients.length, 'recipient')
  const { texts, others } = heaviestAmounts(totalsOf(payments), MOST_ASSETS, words)
  return `Pay ${who} ${[...texts, ...(others > 0 ? [plural(others, 'more asset')] : [])].join(' and ')}`
}

const spaced = (tags: readonly Span[]): Span[] => tags.flatMap((tag) => [' ', tag])

function recipientRows(payments: readonly Payment[], words: Wording, tagsOf: (calls: ExplainedCall[]) => Span[]) {
  const { asset } = payments[0] as Payment
  const decimals = ('token' in asset && words.tokens.get(asset.token)?.decimals) || 0
  const isUnitLong = words.amount(asset, 0n).length > LONGEST_UNIT
  return groupsOf(payments, ({ to }) => to)
    .map((group) => ({ group, sum: group.reduce((sum, { amount }) => sum + amount, 0n) }))
    .sort((a, b) => Number(b.sum - a.sum))
    .map(({ group, sum }) => ({
      prefix: '  ',
      body: [
        `${isUnitLong ? formatAmount(sum, decimals) : words.amount(asset, sum)} to ${words.name(group[0].to)}`,
        dim(group.length > 1 ? `, in ${plural(group.length, 'payment')}` : ''),
        ...spaced(tagsOf(group.map(({ call }) => call))),
      ],
    }))
}

/** Payments of one asset: their total, and then that of every recipient, the largest first. */
export function paymentLines(
  lead: string,
  payments: readonly Payment[],
  words: Wording,
  tagsOf: (calls: ExplainedCall[]) => Span[],
): Line[] {
  const sentence = paymentSentence(payments, words)
  if (payments.some(({ to }) => to !== payments[0]?.to))
    return [{ prefix: lead, body: `${sentence}:` }, ...recipientRows(payments, words, tagsOf)]
  const tags = spaced(tagsOf(payments.map(({ call }) => call)))
  return [{ prefix: lead, body: [sentence, dim(`, in ${plural(payments.length, 'payment')}`), ...tags] }]
}
