import { type Address, zeroAddress } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import type { SettingChange } from '../../protocols/actions.js'
import { isSingleton } from '../../safe/deployments.js'
import { type SettingStep, settingSteps } from '../decode/setting-steps.js'
import { type VersionedSettings, whyRefused } from '../simulate/queued-settings.js'
import { applyChange } from '../simulate/settings.js'
import type { Wording } from '../wording.js'
import type { OwnerFacts } from './facts.js'

const MOST_UNREAD = 50

/** One way in which a whole transaction may leave a Safe. */
export interface OwnerOutcome {
  safe: Address
  today: VersionedSettings
  before: VersionedSettings
  after: VersionedSettings
  /** `partial` starts from no owners at all, and so holds only those that the transaction adds. */
  basis: 'calls' | 'simulation' | 'rejected-queue' | 'partial'
  /** The path of the last call that changes the owners or the threshold. */
  call?: string
}

function withVersion(before: VersionedSettings, after: SafeSettings, words: Wording): VersionedSettings {
  const code = after.singleton === before.singleton ? undefined : words.contractAt(after.singleton)
  return { ...after, version: isSingleton(code) ? code.version : before.version }
}

/** As if the Safe accepted it: the settings that it really meets may not be the ones that are known here. */
function force(settings: VersionedSettings, change: SettingChange, words: Wording): VersionedSettings {
  const replacesNobody = change.kind === 'owners' && change.removed && !settings.owners.includes(change.removed)
  const after = applyChange(settings, replacesNobody ? { ...change, removed: undefined } : change)
  return withVersion(settings, { ...after, owners: [...new Set(after.owners)] }, words)
}

/** A step that another contract makes may never happen, so it cannot be counted on to undo an earlier one. */
function possibleEnds(start: VersionedSettings, steps: readonly SettingStep[], words: Wording): VersionedSettings[] {
  const ends = new Set<VersionedSettings>()
  let [withAll, withOwn] = [start, start]
  for (const [index, { change, group }] of steps.entries()) {
    if (group !== '' && group !== steps[index - 1]?.group) ends.add(withAll)
    withAll = force(withAll, change, words)
    if (group === '') withOwn = force(withOwn, change, words)
  }
  return [...new Set([withAll, withOwn, ...ends])].filter((end) => end !== start)
}

function isAccepted(start: VersionedSettings, steps: readonly SettingStep[]): boolean {
  let settings = start
  for (const { change } of steps.filter(({ group }) => group === '')) {
    if (whyRefused(settings, change)) return false
    settings = { ...applyChange(settings, change), version: settings.version }
  }
  return true
}

/** Where nothing tells another Safe's version, it is taken to be old: a newer one refuses to own itself. */
function blankStart({ proposal, calls, control }: OwnerFacts, safe: Address): VersionedSettings {
  const signed = [proposal, ...calls.flatMap(({ approves }) => approves ?? [])].find((each) => each.safe === safe)
  const version = signed?.signsChainId ? '1.3.0' : (control.starts.get(safe)?.[0]?.version ?? '1.1.1')
  return { owners: [], threshold: 1, modules: [], singleton: zeroAddress, version }
}

function decodedOutcomes(facts: OwnerFacts, safe: Address): OwnerOutcome[] {
  const steps = settingSteps(facts.calls, safe)
  const call = steps.findLast(({ change }) => change.kind === 'owners')?.call.path
  const stages = facts.control.starts.get(safe) ?? []
  const outcomesFrom = (before: VersionedSettings, basis: OwnerOutcome['basis']): OwnerOutcome[] =>
    possibleEnds(before, steps, facts.words).map((after) => ({
      safe,
      today: stages[0] ?? before,
      before,
      after,
      basis,
      call,
    }))

  // The simulation may have seen the queue do more than its calls say.
  const simulated = safe === facts.proposal.safe && facts.safe ? [facts.safe] : []
  const expected = stages.slice(-1).flatMap((start) => outcomesFrom(start, 'calls'))
  const earlier = stages.slice(0, -1).filter((start) => isAccepted(start, steps))
  const known = [
    ...expected,
    ...earlier.flatMap((start) => outcomesFrom(start, 'rejected-queue')),
    ...simulated.filter((start) => isAccepted(start, steps)).flatMap((start) => outcomesFrom(start, 'calls')),
  ]
  return [
    ...known.filter(({ after }) => after.threshold >= 1 && after.threshold <= after.owners.length),
    ...outcomesFrom(blankStart(facts, safe), 'partial'),
  ]
}

function simulatedOutcomes({ simulation, safe: before, proposal, control, words }: OwnerFacts): OwnerOutcome[] {
  if (simulation?.status !== 'success' || !simulation.storage || !before) return []
  const today = control.starts.get(proposal.safe)?.[0] ?? before
  const after = withVersion(before, simulation.storage.after, words)
  return [{ safe: proposal.safe, today, before, after, basis: 'simulation' }]
}

/** For this Safe, and for every other whose owners or threshold the transaction changes. */
export function ownerOutcomes(facts: OwnerFacts): OwnerOutcome[] {
  const changes = facts.calls.flatMap(({ actions }) => actions).filter((action) => action.kind === 'owners')
  const safes = [...new Set(changes.map(({ safe }) => safe))]
  // Each takes a pass over all calls. Those that were read come first, this Safe among them.
  const isRead = (safe: Address): boolean => safe === facts.proposal.safe || facts.control.starts.has(safe)
  const judged = [...safes.filter(isRead), ...safes.filter((safe) => !isRead(safe)).slice(0, MOST_UNREAD)]
  return [...judged.flatMap((safe) => decodedOutcomes(facts, safe)), ...simulatedOutcomes(facts)]
}
