import { type Address, zeroAddress } from 'viem'
import { type Action, tokenOf } from '../../protocols/actions.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

const DEAD: Address = '0x000000000000000000000000000000000000dEaD'

export function recipientOf(action: Action): Address | undefined {
  if (action.kind === 'vault') return action.receiver
  return action.kind === 'transfer' ? action.to : undefined
}

const ownContractOf = (action: Action): Address | undefined =>
  action.kind === 'vault' ? action.vault : tokenOf(action)

export const isBurn = (action: Action): boolean =>
  [zeroAddress, DEAD, ownContractOf(action)].includes(recipientOf(action))

export function checkRecipient(action: Action, { known, sentence }: ActionFacts): Finding[] {
  const to = recipientOf(action)
  if (!to) return []
  if (isBurn(action)) {
    const whose = to === ownContractOf(action) ? "the token's own contract" : "nobody's address"
    return [finding('burn', `${sentence}. That is ${whose}: expect it to be lost for good.`)]
  }
  if (known.has(to)) return []
  return [finding('first-time-recipient', `${to} is not in your contacts, and no earlier payment to it is known here.`)]
}
