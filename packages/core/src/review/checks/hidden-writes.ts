import { type Address, type Hex, zeroHash } from 'viem'
import { isSettingChange } from '../../protocols/actions.js'
import { messageRequest } from '../../safe/message.js'
import { addressInWord, mappingSlot, SLOTS, word } from '../../safe/slots.js'
import { hashTyped } from '../../safe/transaction.js'
import { type Finding, finding } from '../findings.js'
import { expectedWrites } from '../simulate/settings.js'
import type { TransactionFacts } from './facts.js'

const MOST_SLOTS_NAMED = 5

/** The slots of the Safe that the simulation leaves with a value which no decoded call explains. */
export function unexplainedSlots({ simulation, safe, proposal, calls }: TransactionFacts): Hex[] {
  if (simulation.status === 'skipped' || !simulation.storage || !safe) return []
  const succeeded = simulation.status === 'success'
  const made = calls.filter(({ deferred, claimed }) => succeeded && !deferred && !claimed)
  const own = made
    .flatMap(({ actions }) => actions)
    .filter((action) => 'safe' in action && action.safe === proposal.safe)
  const expected = expectedWrites(safe, own.filter(isSettingChange))
  // Up to 1.2.0, using an approval clears it.
  for (const slot of simulation.storage.overridden) expected.set(slot, zeroHash)
  const executions = succeeded ? made.filter(({ from, refund }) => from === proposal.safe && refund).length : 1
  expected.set(SLOTS.nonce, word(BigInt.asUintN(256, proposal.tx.nonce + BigInt(executions))))
  for (const action of own.filter((each) => each.kind === 'message')) {
    const { digest } = hashTyped(messageRequest(safe.domain, action.message))
    expected.set(mappingSlot(digest, SLOTS.signedMessages), word(1))
  }
  return [...simulation.storage.writes].filter(([slot, value]) => expected.get(slot) !== value).map(([slot]) => slot)
}

/** Names a slot if it is a setting, or the entry of an address that the transaction mentions. */
function describeSlot(slot: Hex, suspects: readonly Address[]): string {
  const setting = Object.entries(SLOTS).find(([, known]) => known === slot)?.[0]
  if (setting) return `the ${setting} slot`
  for (const list of ['modules', 'owners'] as const) {
    const entry = suspects.find((address) => mappingSlot(address, SLOTS[list]) === slot)
    if (entry) return `the entry for ${entry} among the ${list}`
  }
  return `slot ${slot}`
}

export function checkHiddenWrites(facts: TransactionFacts): Finding[] {
  const slots = unexplainedSlots(facts)
  if (slots.length === 0) return []
  const suspects = facts.calls
    .filter(({ operation, deferred }) => operation === 1 && !deferred)
    .slice(0, 20)
    .flatMap(({ data }) => data.slice(10, 1290).match(/.{64}/g) ?? [])
    .map((digits) => addressInWord(`0x${digits}`))
  const named = slots.slice(0, MOST_SLOTS_NAMED).map((slot) => describeSlot(slot, suspects))
  const more = slots.length > named.length ? `, and ${slots.length - named.length} more` : ''
  const message = `It writes to the Safe's own storage in a way that no decoded call explains: ${named.join('; ')}${more}. This is how an unlisted owner or module is planted.`
  return [finding('hidden-storage-write', message)]
}
