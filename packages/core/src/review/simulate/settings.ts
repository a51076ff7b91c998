import { type Address, type Hex, pad, zeroAddress } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import type { SettingChange } from '../../protocols/actions.js'
import { predecessorOf, SENTINEL } from '../../safe/abi.js'
import { addressInWord, mappingSlot, SLOTS, word } from '../../safe/slots.js'

const MOST_ENTRIES = 1500
const ADDRESS_SETTINGS = ['singleton', 'guard', 'moduleGuard', 'fallbackHandler'] as const

/** The settings after a change, as the Safe's own code would make it. */
export function applyChange(settings: SafeSettings, change: SettingChange): SafeSettings {
  if (change.kind === 'slot')
    return {
      ...settings,
      [change.setting]: change.address === zeroAddress && change.setting !== 'singleton' ? undefined : change.address,
    }
  // No block has the gas for lists this long, and following them would take minutes.
  if (settings.owners.length + settings.modules.length > MOST_ENTRIES) return settings
  if (change.kind === 'module') {
    const others = settings.modules.filter((module) => module !== change.module)
    return { ...settings, modules: change.enabled ? [change.module, ...others] : others }
  }
  const { added, removed, threshold } = change
  const kept = settings.owners.flatMap((owner) => (owner === removed ? (added ?? []) : owner))
  return {
    ...settings,
    owners: added && !removed ? [added, ...kept] : kept,
    threshold: Number(threshold ?? settings.threshold),
  }
}

const asWord = (address: Address | undefined): Hex => pad(address ?? zeroAddress).toLowerCase() as Hex

/** The storage that holds these settings. */
export function slotsOf(settings: SafeSettings): Map<Hex, Hex> {
  const links = (list: readonly Address[], mapping: Hex): [Hex, Hex][] =>
    [SENTINEL, ...list].map((entry, index) => [mappingSlot(entry, mapping), asWord(list[index] ?? SENTINEL)])
  return new Map([
    ...ADDRESS_SETTINGS.map((name): [Hex, Hex] => [SLOTS[name], asWord(settings[name])]),
    [SLOTS.ownerCount, word(settings.owners.length)],
    [SLOTS.threshold, word(BigInt.asUintN(255, BigInt(settings.threshold)))],
    ...links(settings.owners, SLOTS.owners),
    ...links(settings.modules, SLOTS.modules),
  ])
}

function slotsTouchedBy(change: SettingChange, { owners, modules }: SafeSettings): Hex[] {
  if (change.kind === 'slot') return [SLOTS[change.setting]]
  const [list, mapping] = change.kind === 'module' ? [modules, SLOTS.modules] : [owners, SLOTS.owners]
  const entries = (change.kind === 'module' ? [change.module] : [change.added, change.removed]).filter(
    (entry) => entry !== undefined,
  )
  const links = entries
    .flatMap((entry) => [entry, predecessorOf(list, entry)])
    .map((entry) => mappingSlot(entry, mapping))
  return change.kind === 'module' ? links : [...links, SLOTS.ownerCount, SLOTS.threshold]
}

/** Every slot that the changes account for writing, with the value that it must be left with. */
export function expectedWrites(before: SafeSettings, changes: readonly SettingChange[]): Map<Hex, Hex> {
  const touched = new Set<Hex>()
  let settings = before
  for (const change of changes) {
    for (const slot of slotsTouchedBy(change, settings)) touched.add(slot)
    settings = applyChange(settings, change)
  }
  const final = slotsOf(settings)
  return new Map([...touched].map((slot) => [slot, final.get(slot) ?? word(0)]))
}

/** The settings that some storage holds, read as the Safe's getters would. */
export async function settingsIn(read: (slot: Hex) => Promise<Hex>): Promise<SafeSettings> {
  async function optional(slot: Hex): Promise<Address | undefined> {
    const address = addressInWord(await read(slot))
    return address === zeroAddress ? undefined : address
  }
  async function walk(mapping: Hex): Promise<Address[]> {
    const list = new Set<Address>()
    let entry = await optional(mappingSlot(SENTINEL, mapping))
    while (entry && entry !== SENTINEL && !list.has(entry) && list.size < MOST_ENTRIES) {
      list.add(entry)
      entry = await optional(mappingSlot(entry, mapping))
    }
    return [...list]
  }
  return {
    owners: await walk(SLOTS.owners),
    threshold: Number(BigInt(await read(SLOTS.threshold))),
    singleton: addressInWord(await read(SLOTS.singleton)),
    modules: await walk(SLOTS.modules),
    guard: await optional(SLOTS.guard),
    moduleGuard: await optional(SLOTS.moduleGuard),
    fallbackHandler: await optional(SLOTS.fallbackHandler),
  }
}

export const settingsOf = ({
  owners,
  threshold,
  singleton,
  modules,
  guard,
  moduleGuard,
  fallbackHandler,
}: SafeSettings): SafeSettings => ({
  ...{ owners, threshold, singleton, modules, guard, moduleGuard, fallbackHandler },
})

/** The changes that would lead from one set of settings to another. */
export function changesBetween(safe: Address, before: SafeSettings, after: SafeSettings): SettingChange[] {
  const missingFrom = (list: readonly Address[], other: readonly Address[]): Address[] =>
    list.filter((entry) => !other.includes(entry))
  return [
    ...missingFrom(after.owners, before.owners).map((added): SettingChange => ({ kind: 'owners', safe, added })),
    ...missingFrom(before.owners, after.owners).map((removed): SettingChange => ({ kind: 'owners', safe, removed })),
    ...(after.threshold === before.threshold
      ? []
      : [{ kind: 'owners', safe, threshold: BigInt(after.threshold) } as const]),
    ...missingFrom(after.modules, before.modules).map(
      (module): SettingChange => ({ kind: 'module', safe, module, enabled: true }),
    ),
    ...missingFrom(before.modules, after.modules).map(
      (module): SettingChange => ({ kind: 'module', safe, module, enabled: false }),
    ),
    ...ADDRESS_SETTINGS.filter((name) => before[name] !== after[name]).map(
      (setting): SettingChange => ({ kind: 'slot', safe, setting, address: after[setting] ?? zeroAddress }),
    ),
  ]
}
