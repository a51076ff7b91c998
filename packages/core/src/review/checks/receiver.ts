import type { Address } from 'viem'
import type { Action } from '../../protocols/actions.js'
import { isOpenToAnyone } from '../../protocols/multicall.js'
import { type Finding, finding } from '../findings.js'
import type { ActionFacts } from './facts.js'

/** `caller` is this Safe, or a Safe or timelock that it drives. */
export const isOwn = (receiver: Address, caller: Address, safe: Address): boolean =>
  receiver === safe || (receiver === caller && !isOpenToAnyone(caller))

/** The proceeds of a swap, a bridge, an order or a vault go to someone else. */
export function checkReceiver(action: Action, { caller, words, sentence }: ActionFacts): Finding[] {
  if (action.kind !== 'exchange' && action.kind !== 'vault') return []
  if (action.kind === 'exchange' && (action.isFee || action.custody?.leaves)) return []
  if (!isOwn(action.receiver, caller, words.safe))
    return [finding('foreign-receiver', `${sentence}. That is not this Safe.`)]
  if (action.kind === 'vault' || !action.bridged) return []
  const message = `Check that ${action.receiver} is yours on the other chain too: it may have no Safe there, or one with other owners.`
  return [finding('unchecked-destination', message)]
}
