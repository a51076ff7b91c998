import { type Action, isRelayed, isUnlimited } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

export function checkApproval(action: Action, { sentence, words, shownMessages }: ActionFacts): Finding[] {
  if (action.kind === 'message' && !(action.safe === words.safe && shownMessages?.includes(action.message)))
    return [
      finding('undecoded-call', `${sentence}. What it says is unknown here, and it could be a permit or an order.`),
    ]
  if (action.kind !== 'approval' || action.amount === 0n || isRelayed(action, words.safe)) return []
  return [
    finding(isUnlimited(action) ? 'unlimited-approval' : 'token-approval', `${sentence}, with no further signature.`),
  ]
}
