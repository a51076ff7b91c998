import { type Address, type Hex, zeroHash } from 'viem'
import { decodeCall } from '../abi/decode.js'
import type { AbiEntry } from '../abi/entries.js'
import type { SafeState } from '../network/safe-state.js'
import { type Action, tokenOf } from '../protocols/actions.js'
import { messageRequest } from '../safe/message.js'
import { explainRevert } from '../safe/reverts.js'
import { addressInWord, mappingSlot, SLOTS, word } from '../safe/slots.js'
import { hashTyped } from '../safe/transaction.js'
import { brief } from '../view/harmless.js'
import { builtInEntries } from './built-in-abis.js'
import type { DecodedCall } from './decode/calls.js'
import { type Finding, finding } from './findings.js'
import type { Judge } from './judge.js'
import { changesBetween, expectedWrites, isSettingChange } from './settings-model.js'
import type { Simulated, Simulation } from './simulate/simulate.js'

const MOST_SLOTS_NAMED = 5

export function revertReason({ revertData, halt }: Simulated, entries: readonly AbiEntry[]): string {
  if (halt) return halt
  const error = decodeCall(
    [...builtInEntries(), ...entries].filter(({ kind }) => kind === 'error'),
    revertData,
  )
  return error?.exact ? brief(`${error.entry.name}(${error.args.join(', ')})`, 400) : explainRevert(revertData)
}

export interface Decoded {
  safe: SafeState
  nonce: bigint
  /** The steps that are made now, and their actions. */
  steps: readonly DecodedCall[]
  actions: readonly Action[]
}

function unexplainedWrites(
  { writes, overridden }: NonNullable<Simulated['storage']>,
  { safe, nonce, steps, actions }: Decoded,
  succeeded: boolean,
): [Hex, Hex][] {
  const own = actions.filter((action) => succeeded && 'safe' in action && action.safe === safe.domain.safe)
  const expected = expectedWrites(safe, own.filter(isSettingChange))
  // Up to 1.2.0, using an approval clears it.
  for (const slot of overridden) expected.set(slot, zeroHash)
  const executions = steps.filter(({ actor, refund }) => actor === safe.domain.safe && refund).length
  expected.set(SLOTS.nonce, word(BigInt.asUintN(256, nonce + BigInt(succeeded ? executions : 1))))
  for (const action of own) {
    if (action.kind === 'message')
      expected.set(
        mappingSlot(hashTyped(messageRequest(safe.domain, action.message)).digest, SLOTS.signedMessages),
        word(1),
      )
  }
  return [...writes].filter(([slot, value]) => expected.get(slot) !== value)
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

function hiddenWrites(writes: readonly [Hex, Hex][], { steps }: Decoded): Finding[] {
  if (writes.length === 0) return []
  const words = steps
    .filter(({ operation }) => operation === 1)
    .slice(0, 20)
    .flatMap(({ data }) => data.slice(10, 1290).match(/.{64}/g) ?? [])
  const suspects = words.map((digits) => addressInWord(`0x${digits}`))
  const named = writes.slice(0, MOST_SLOTS_NAMED).map(([slot]) => describeSlot(slot, suspects))
  const more = writes.length > named.length ? `, and ${writes.length - named.length} more` : ''
  return [
    finding(
      'hidden-storage-write',
      `It writes to the Safe's own storage in a way that no decoded call explains: ${named.join('; ')}${more}. This is how an unlisted owner or module is planted.`,
    ),
  ]
}

/** What only the simulation shows. These are added to the findings from decoding, and never take one away. */
export function simulationFindings(
  simulation: Simulation,
  reason: string,
  decoded: Decoded | undefined,
  judge: Judge,
): Finding[] {
  if (simulation.status === 'skipped' || !decoded) return [finding('not-simulated', `It was not simulated: ${reason}.`)]
  const { status, storage, effects } = simulation
  const { safe, nonce, actions } = decoded
  const address = safe.domain.safe
  const found: Finding[] = []
  if (status === 'reverted') {
    const queued = nonce > safe.nonce ? ' Transactions queued before it were not applied, and may change that.' : ''
    found.push(
      finding(
        'will-revert',
        `It fails as things stand: ${reason}.${queued} What it would do once it can succeed was not simulated.`,
      ),
    )
  }
  if (simulation.doubt) found.push(finding('not-simulated', `Part of it was not simulated: ${simulation.doubt}.`))
  if (!storage)
    found.push(
      finding(
        'not-simulated',
        `The node simulated it, so ${effects ? '' : 'its effects and '}writes to the Safe's own storage were not checked.`,
      ),
    )

  const hidden = storage ? unexplainedWrites(storage, decoded, status === 'success') : []
  const undeclared: Action[] = storage && hidden.length > 0 ? changesBetween(address, safe, storage.after) : []
  const sent = new Set(effects?.transfers.filter(({ from }) => from === address).map(tokenOf))
  const declared = new Set(
    actions.flatMap((action) => (action.kind === 'approval' ? [action.token + action.spender] : [])),
  )
  // Many tokens report the lower allowance that is left after a spender has drawn on it.
  undeclared.push(
    ...(effects?.approvals ?? []).filter(({ token, spender }) => !declared.has(token + spender) && !sent.has(token)),
  )
  const paid = new Set(actions.flatMap((action) => (action.kind === 'transfer' ? [action.to] : [])))
  const unseen = (effects?.transfers ?? []).filter(
    ({ from, to, amount }) => from === address && amount > 0n && !paid.has(to),
  )
  const seen = [
    ...undeclared.flatMap((action) => judge.action(action, address)),
    ...unseen.flatMap((transfer) => judge.action(transfer, address)).filter(({ level }) => level === 'danger'),
  ]
  return [
    ...found,
    ...hiddenWrites(hidden, decoded),
    ...seen.map((each) => ({ ...each, message: `In the simulation: ${each.message}` })),
  ]
}
