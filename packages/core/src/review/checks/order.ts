import type { Action } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

export function checkOrder(action: Action, { sentence }: ActionFacts): Finding[] {
  if (action.kind !== 'order') return []
  const found = action.isPresigned
    ? finding('presigned-order', `${sentence}. It can be filled with no further signature.`)
    : finding('open-order', `${sentence}. It can be filled with no further signature, and its price is not checked.`)
  if (!action.asksNothing) return [found]
  return [finding('nothing-in-return', `${sentence}. It asks nothing in return, or next to nothing.`), found]
}
