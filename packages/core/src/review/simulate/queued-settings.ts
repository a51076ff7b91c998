import type { Address } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import type { SettingChange } from '../../protocols/actions.js'
import { predecessorOf } from '../../safe/abi.js'
import { type ChainContracts, contractAt, isSingleton } from '../../safe/deployments.js'
import type { Call } from '../../safe/transaction.js'
import { isAtLeast } from '../../safe/versions.js'
import { contractsByAddress, decodeTransaction, flatten } from '../decode/calls.js'
import { type ExplainedCall, explain } from '../decode/explain.js'
import { parentPath, type SettingStep, settingSteps } from '../decode/setting-steps.js'
import { applyChange } from './settings.js'

// What a queued transaction does to a Safe's settings, from its calls and the Safe's rules alone.

export interface VersionedSettings extends SafeSettings {
  version: string
}

export interface QueuedChanges {
  /** Those that happen if the transaction succeeds. */
  steps: SettingStep[]
  /** Why it may change more than that. */
  doubt?: string
  /** Why it fails, whatever the settings are. */
  fault?: string
}

function whyUnlinkFails(list: readonly Address[], entry: Address, previous?: Address): string | undefined {
  if (!list.includes(entry)) return `${entry} is not there to remove`
  if (previous && previous !== predecessorOf(list, entry)) return `it names the wrong entry before ${entry}`
  return undefined
}

function whyLinkFails(list: readonly Address[], entry: Address): string | undefined {
  if (list.includes(entry)) return `${entry} is there already`
  return BigInt(entry) <= 1n ? `${entry} cannot be added` : undefined
}

/** Why the Safe's own code would refuse a change, if it would. */
export function whyRefused(settings: VersionedSettings, change: SettingChange): string | undefined {
  const { owners, modules, version } = settings
  if (change.kind === 'slot') return undefined
  if (change.kind === 'module')
    return change.enabled
      ? whyLinkFails(modules, change.module)
      : whyUnlinkFails(modules, change.module, change.previous)
  const { added, removed, previous } = change
  if (added === change.safe && isAtLeast(version, '1.3.0')) return 'the Safe cannot own itself'
  const refusal = (added && whyLinkFails(owners, added)) ?? (removed && whyUnlinkFails(owners, removed, previous))
  if (refusal) return refusal
  const after = applyChange(settings, change)
  const isPossible = after.threshold >= 1 && after.threshold <= after.owners.length
  return isPossible ? undefined : `a threshold of ${after.threshold} of ${after.owners.length} is impossible`
}

function doubtOf(calls: readonly ExplainedCall[], steps: readonly SettingStep[], safe: Address): string | undefined {
  const runsAsSafe = calls.filter(({ operation, from, deferred }) => operation === 1 && from === safe && !deferred)
  if (runsAsSafe.some(({ library, decoding, problem }) => !library || !decoding || problem))
    return 'makes a delegatecall that is not understood'
  return steps.some(({ group }) => group !== '') ? 'asks another contract to change the settings' : undefined
}

function faultOf(calls: readonly ExplainedCall[], steps: readonly SettingStep[]): string | undefined {
  const callOnly = new Set(calls.filter(({ library }) => library?.role === 'multiSendCallOnly').map(({ path }) => path))
  const inner = calls.filter(({ path, deferred }) => path !== '' && !deferred)
  if (inner.some(({ path, operation }) => operation === 1 && callOnly.has(parentPath(path))))
    return 'MultiSendCallOnly makes no delegatecall'
  const sendsCoin = steps.some(({ call }) => call.operation === 0 && call.value > 0n)
  return sendsCoin ? 'it sends coin with a change of settings' : undefined
}

/** Reads transactions of one chain. */
export function queuedChangesReader(
  chain: ChainContracts,
): (transaction: { safe: Address; tx: Call }) => QueuedChanges {
  const contracts = contractsByAddress(chain)
  return ({ safe, tx }) => {
    const calls = flatten(decodeTransaction(safe, tx, { contracts })).map((call) => explain(call, chain))
    const all = settingSteps(calls, safe)
    const steps = all.filter(({ group }) => group === '')
    return { steps, doubt: doubtOf(calls, all, safe), fault: faultOf(calls, steps) }
  }
}

/** All of a transaction's changes are made, or none. */
export function applyQueued(
  chain: ChainContracts,
  before: VersionedSettings,
  { steps, fault }: QueuedChanges,
): { settings: VersionedSettings; failure?: string } {
  if (fault) return { settings: before, failure: fault }
  let settings = before
  for (const { change, call } of steps) {
    const newCode = change.kind === 'slot' && change.setting === 'singleton' ? change.address : undefined
    const failure =
      newCode && !call.library && isAtLeast(settings.version, '1.3.0')
        ? `Safe ${settings.version} changes its code only through a migration`
        : whyRefused(settings, change)
    if (failure) return { settings: before, failure }
    const contract = newCode && contractAt(chain, newCode)
    settings = {
      ...applyChange(settings, change),
      version: isSingleton(contract) ? contract.version : settings.version,
    }
  }
  return { settings }
}
