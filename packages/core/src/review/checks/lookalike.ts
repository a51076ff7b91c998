import type { Address, Hex } from 'viem'
import type { TypedData } from '../../formats/typed-data.js'
import { type Action, isCoinTransfer } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding } from '../findings.js'
import type { Lookalike } from '../known-addresses.js'
import { ADDRESS_DIGITS, addressFrom, type Mentions, mentionsIn, mentionsInCall, tokensOf } from '../mentions.js'
import { SETTING_NAMES } from '../wording.js'
import type { Facts } from './facts.js'
import { isBurn, recipientOf } from './recipient.js'

function likeness({ first, last }: Lookalike): string {
  if (first > 1 && last > 1) return 'starts and ends'
  return first > last ? 'starts' : 'ends'
}

export function lookalike(address: Address | undefined, role: string, { known, words }: Facts): Finding[] {
  const match = address && known.lookalikeOf(address)
  if (!match) return []
  const whose = match.isClaimed ? 'which is said to be an owner' : 'which you know'
  const message = `The ${role} ${address} ${likeness(match)} like ${words.name(match.original)}, ${whose}, but it is a different address.`
  if (!match.mayBeChance) return [finding('lookalike-address', message)]
  return [finding('similar-address', `${message} Among so many addresses that may be chance.`)]
}

/** Tries every byte as the start of an address. */
function packedLookalikesIn(data: Hex, { known }: Facts): Address[] {
  const found: Address[] = []
  for (let at = 2; at + ADDRESS_DIGITS <= data.length; at += 2) {
    const digits = data.slice(at, at + ADDRESS_DIGITS)
    if (known.packedLookalikeOf(digits)) found.push(addressFrom(digits))
  }
  return found
}

/** For values whose meaning is unknown, any of which may be a recipient. */
function lookalikesAmong({ addresses, data }: Mentions, facts: Facts, except: readonly Address[]): Finding[] {
  const all = new Set([...addresses, ...data.flatMap((bytes) => packedLookalikesIn(bytes, facts))])
  for (const address of except) all.delete(address)
  return [...all].flatMap((address) => lookalike(address, 'address', facts))
}

export const checkLookalikeArguments = (call: ExplainedCall, facts: Facts): Finding[] =>
  lookalikesAmong(mentionsInCall(call), facts, call.actions.flatMap(addressesJudgedIn))

/** Every address in typed data that its actions do not answer for. The data of a call in it is checked as that call. */
export function checkLookalikesInMessage(
  { domain, message }: TypedData,
  actions: readonly Action[],
  calls: readonly ExplainedCall[],
  facts: Facts,
): Finding[] {
  const fields = Object.values(message).filter((value) => value !== calls[0]?.data && value !== calls[0]?.to)
  return lookalikesAmong(mentionsIn([domain, fields]), facts, actions.flatMap(addressesJudgedIn))
}

/** A contract that is paid, or is the token of an action, is checked as that. */
export function checkLookalikeContract({ to, data, operation, actions }: ExplainedCall, facts: Facts): Finding[] {
  if (data === '0x' && operation === 0) return []
  const isChecked = actions.some((action) => isCoinTransfer(action) || addressesJudgedIn(action).includes(to))
  return isChecked ? [] : lookalike(to, 'contract', facts)
}

const takesBack = (action: Action): boolean => action.kind === 'approval' && action.amount === 0n && !action.mayBeNft

/** Who gains by an action, and as what. Taking something away from a lookalike is harmless. */
function gainersOf(action: Action): { role: string; gainers: readonly (Address | undefined)[] } {
  switch (action.kind) {
    case 'approval':
      return { role: 'spender', gainers: [action.spender] }
    case 'owners':
      return { role: 'new owner', gainers: [action.added] }
    case 'module':
      return { role: 'module', gainers: action.enabled ? [action.module] : [] }
    case 'slot':
      return { role: SETTING_NAMES[action.setting], gainers: [action.address] }
    case 'extension':
      return { role: 'contract', gainers: [action.contract] }
    case 'exchange':
      return { role: 'recipient', gainers: [action.receiver] }
    case 'power':
      return { role: 'new holder', gainers: action.holders }
    default:
      if ('holder' in action) return { role: 'new holder', gainers: [action.holder] }
      if (isBurn(action)) return { role: 'recipient', gainers: [] }
      return { role: 'recipient', gainers: [recipientOf(action)] }
  }
}

/** The addresses that `checkLookalike` answers for. */
export const addressesJudgedIn = (action: Action): Address[] =>
  [...gainersOf(action).gainers, ...tokensOf(action)].filter((address) => address !== undefined)

export function checkLookalike(action: Action, facts: Facts): Finding[] {
  if (takesBack(action)) return []
  const { role, gainers } = gainersOf(action)
  return [
    ...gainers.flatMap((gainer) => lookalike(gainer, role, facts)),
    ...[...new Set(tokensOf(action))].flatMap((token) => lookalike(token, 'token', facts)),
  ]
}
