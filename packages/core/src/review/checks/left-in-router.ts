import { zeroAddress } from 'viem'
import { type Custody, type Holding, isCoinTransfer } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts } from './facts.js'

interface Left extends Holding {
  router: Custody['router']
  call: ExplainedCall
  sentence: string
}

/** An amount that is not known is gone only once all is taken. Another caller's step may be allowed to fail. */
function afterTaking(left: readonly Left[], { router, takes }: Custody, { from, deferred }: ExplainedCall): Left[] {
  if (!takes) return [...left]
  let rest = takes.amount
  return left.flatMap((each) => {
    const isSameToken = !takes.token || !each.token || takes.token === each.token
    const isSameRun = each.call.from === from && each.call.deferred === deferred
    if (each.router !== router || !isSameRun || !isSameToken) return [each]
    if (rest === undefined) return []
    if (each.amount === undefined) return [each]
    const taken = rest < each.amount ? rest : each.amount
    rest -= taken
    return taken === each.amount ? [] : [{ ...each, amount: each.amount - taken }]
  })
}

/** A router may hold coin and proceeds between steps. What it still holds at the end, anyone can sweep. */
export function checkLeftInRouter(calls: readonly ExplainedCall[], { words }: Facts): Finding[] {
  const routers = new Set(
    calls.flatMap(({ actions }) => actions.map((action) => action.kind === 'exchange' && action.custody?.router)),
  )
  let left: Left[] = []
  for (const call of calls) {
    for (const action of call.actions) {
      if (action.kind === 'transfer' && isCoinTransfer(action) && routers.has(action.to)) {
        const coin = { token: zeroAddress, amount: action.amount }
        left.push({ ...coin, router: action.to, call, sentence: words.action(action, call.from) })
      }
      if (action.kind !== 'exchange' || !action.custody) continue
      const { router, leaves } = action.custody
      left = afterTaking(left, action.custody, call)
      if (leaves) left.push({ ...leaves, router, call, sentence: words.action(action, call.from) })
    }
  }
  return left.map(({ sentence, call }) =>
    finding(
      'foreign-receiver',
      `${sentence}. No later step takes it all out of that router, so anyone can.`,
      call.path,
    ),
  )
}
