import type { Address } from 'viem'
import { type Transfer, totalsOf } from '../../protocols/actions.js'
import { indent, plural } from '../../view/layout.js'
import type { Line } from '../../view/text.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Wording } from '../wording.js'

/** What a call pays out of the Safe at once. */
export const paymentsOf = ({ deferred, actions }: ExplainedCall, safe: Address): Transfer[] =>
  actions.filter((action) => action.kind === 'transfer').filter(({ from }) => from === safe && !deferred)

function groupsOf(payments: readonly Transfer[], keyOf: (payment: Transfer) => string): Transfer[][] {
  const groups = new Map<string, Transfer[]>()
  for (const payment of payments) {
    const key = keyOf(payment)
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)?.push(payment)
  }
  return [...groups.values()]
}

/** For each asset its total, and under that the total of every recipient, the largest first. */
function assetLines(payments: readonly Transfer[], words: Wording): Line[] {
  const recipients = groupsOf(payments, ({ to }) => to).flatMap((group) =>
    totalsOf(group).map((total) => ({ ...total, to: (group[0] as Transfer).to, count: group.length })),
  )
  const rows = recipients
    .sort((a, b) => Number(b.amount - a.amount))
    .map(({ asset, amount, to, count }) => {
      const times = count > 1 ? `, in ${plural(count, 'payment')}` : ''
      return `${words.amount(asset, amount)} to ${words.name(to)}${times}`
    })
  return [...totalsOf(payments).map(({ asset, amount }) => words.amount(asset, amount)), ...indent(rows)]
}

/** Every payment counts here, so a call that is left off the screen hides no recipient and no amount. */
export function totalLines(calls: readonly ExplainedCall[], words: Wording): Line[] {
  const payments = calls.flatMap((call) => paymentsOf(call, words.safe))
  if (payments.length === 0) return []
  // What may be the id of an NFT cannot be added up.
  const isSummed = ({ asset, mayBeNft }: Transfer): boolean => !mayBeNft && !('id' in asset)
  const byAsset = groupsOf(payments.filter(isSummed), ({ asset }) => Object.values(asset).join())
  return [
    `In total, ${plural(payments.length, 'payment')} of:`,
    ...indent([
      ...byAsset.flatMap((group) => assetLines(group, words)),
      ...payments.filter((payment) => !isSummed(payment)).map((payment) => words.action(payment, words.safe)),
    ]),
  ]
}
