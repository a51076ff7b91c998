import { type Address, zeroAddress } from 'viem'
import { type Action, tokenOf } from '../../protocols/actions.js'
import { brief, toJson } from '../../view/harmless.js'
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

const KNOWN_AS = { Safe: 'your saved Safe', contact: 'your contact', payee: 'an address that was paid' } as const

export function checkOtherChainRecipient(action: Action, { otherChainRecipients }: ActionFacts): Finding[] {
  const to = recipientOf(action)
  const known = to && otherChainRecipients?.get(to)
  if (!known || isBurn(action)) return []
  const who = `${KNOWN_AS[known.as]}${known.name ? ` ${toJson(brief(known.name, 64))}` : ''}`
  const here = known.isChecked
    ? 'On this chain it has no code and has never sent a transaction.'
    : 'Whether it has code on this chain was not checked.'
  const risk =
    known.as === 'Safe'
      ? 'Where a Safe is not deployed, what it is sent may be lost for good.'
      : "If it is a contract or an exchange's address there, what it is sent here may be lost for good."
  return [finding('other-chain-recipient', `${to} is ${who} on chain ${known.chainId} only. ${here} ${risk}`)]
}
