import { type Address, checksumAddress } from 'viem'
import { looksLikeAddress } from '../../formats/values.js'
import { type Action, isCoinTransfer } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Facts, KnownAddresses } from './facts.js'
import { isBurn, recipientOf } from './recipient.js'

const endsOf = (address: Address): string => (address.slice(2, 6) + address.slice(-4)).toLowerCase()

export function knownAddresses(addresses: Iterable<Address>): KnownAddresses {
  const all = new Set(addresses)
  const byEnds = new Map<string, Address[]>()
  for (const address of all) byEnds.set(endsOf(address), [...(byEnds.get(endsOf(address)) ?? []), address])
  return {
    has: (address) => all.has(address),
    lookalikeOf: (address) => byEnds.get(endsOf(address))?.find((other) => other !== address),
  }
}

function lookalike(address: Address | undefined, role: string, { known, words }: Facts): Finding[] {
  const twin = address && known.lookalikeOf(address)
  if (!twin) return []
  const message = `The ${role} ${address} starts and ends like ${words.name(twin)}, which you know, but it is a different address.`
  return [finding('lookalike-address', message)]
}

/** For values whose meaning is unknown, any of which may be a recipient. */
export function lookalikesIn(value: unknown, facts: Facts): Finding[] {
  if (typeof value === 'object' && value !== null)
    return Object.values(value).flatMap((member) => lookalikesIn(member, facts))
  if (typeof value !== 'string' || !looksLikeAddress(value)) return []
  return lookalike(checksumAddress(value.toLowerCase() as Address), 'address', facts)
}

export const checkLookalikeArguments = ({ innerCount, actions, decoding }: ExplainedCall, facts: Facts): Finding[] =>
  innerCount === 0 && actions.every(isCoinTransfer) ? lookalikesIn(decoding?.args, facts) : []

export function checkLookalike(action: Action, facts: Facts): Finding[] {
  switch (action.kind) {
    case 'approval':
      return action.amount !== 0n || action.mayBeNft ? lookalike(action.spender, 'spender', facts) : []
    case 'control':
      return lookalike(action.holder, 'new holder', facts)
    case 'power':
      return action.holders.flatMap((holder) => lookalike(holder, 'new holder', facts))
    case 'owners':
      return lookalike(action.added, 'new owner', facts)
    default:
      return isBurn(action) ? [] : lookalike(recipientOf(action), 'recipient', facts)
  }
}
