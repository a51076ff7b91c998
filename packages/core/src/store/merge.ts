import { sameName } from '../formats/values.js'
import type { StoragePort } from '../ports/storage.js'
import { type Config, configRecord } from './config.js'
import { type Contact, contactsRecord, shareChain } from './contacts.js'
import { type SavedSafe, safesRecord, sameSafe } from './safes.js'
import { SANDBOX_WALLETS } from './sandbox.js'
import { type SandboxState, sandboxRecord } from './sandbox-state.js'
import { type StoredWallet, walletsRecord } from './wallets.js'

/** What a merge brought in, and each place where the two sides differed. */
export interface MergeReport {
  added: number
  conflicts: string[]
}

export interface MergeResult {
  reports: Record<string, MergeReport>
  leftOut?: readonly string[]
}

interface ListRules<T> {
  noun: string
  isSame(a: T, b: T): boolean
  /** Whether one name could not stand for both. */
  clashes?(a: T, b: T): boolean
  reserved?: readonly { name: string }[]
}

/** Adds what is new. What is already here stays as it is, and a newcomer whose name is taken gets a number. */
function mergeList<T extends { name: string; address: string }>(
  held: readonly T[],
  incoming: readonly T[],
  rules: ListRules<NoInfer<T>>,
  report: MergeReport,
): T[] {
  const { noun, isSame, clashes = () => true, reserved = [] } = rules
  const merged: T[] = []
  const [byAddress, byName] = [new Map<string, T[]>(), new Map<string, T[]>()]
  function keep(entry: T): void {
    merged.push(entry)
    byAddress.set(entry.address, [...(byAddress.get(entry.address) ?? []), entry])
    byName.set(entry.name.toLowerCase(), [...(byName.get(entry.name.toLowerCase()) ?? []), entry])
  }
  held.forEach(keep)
  for (const entry of incoming) {
    const twin = byAddress.get(entry.address)?.find((other) => isSame(other, entry))
    if (twin) {
      if (twin.name !== entry.name)
        report.conflicts.push(`The ${noun} ${entry.address} keeps its name "${twin.name}", not "${entry.name}".`)
      continue
    }
    const isTaken = (name: string): boolean =>
      reserved.some((other) => sameName(other.name, name)) ||
      (byName.get(name.toLowerCase()) ?? []).some((other) => clashes(other, entry))
    let { name } = entry
    for (let number = 2; isTaken(name); number++) name = `${entry.name}-${number}`
    if (name !== entry.name)
      report.conflicts.push(`The ${noun} ${entry.address} is named "${name}", because "${entry.name}" is taken.`)
    keep({ ...entry, name })
    report.added++
  }
  return merged
}

async function reported(merge: (report: MergeReport) => Promise<void>): Promise<MergeReport> {
  const report = { added: 0, conflicts: [] }
  await merge(report)
  return report
}

const sameAddress = (a: { address: string }, b: { address: string }): boolean => a.address === b.address

const WALLET_RULES = { noun: 'wallet', isSame: sameAddress, reserved: SANDBOX_WALLETS }

export const mergeWallets = (
  storage: StoragePort,
  incoming: { active?: StoredWallet['address']; wallets: StoredWallet[] },
): Promise<MergeReport> =>
  reported((report) =>
    walletsRecord.update(storage, ({ active, wallets }) => ({
      active: active ?? incoming.active,
      wallets: mergeList(wallets, incoming.wallets, WALLET_RULES, report),
    })),
  )

export const mergeSafes = (storage: StoragePort, incoming: readonly SavedSafe[]): Promise<MergeReport> =>
  reported((report) =>
    safesRecord.update(storage, ({ safes }) => ({
      safes: mergeList(safes, incoming, { noun: 'Safe', isSame: sameSafe }, report),
    })),
  )

export function mergeContacts(storage: StoragePort, incoming: readonly Contact[]): Promise<MergeReport> {
  const rules: ListRules<Contact> = {
    noun: 'contact',
    isSame: (held, entry) => !held.chainId || held.chainId === entry.chainId,
    clashes: (a, b) => shareChain(a, b) && a.address !== b.address,
  }
  return reported((report) =>
    contactsRecord.update(storage, ({ contacts }) => ({ contacts: mergeList(contacts, incoming, rules, report) })),
  )
}

/** Values are not quoted in the report, because they may hold keys. */
function mergeMap<T>(
  held: Record<string, T>,
  incoming: Record<string, T>,
  noun: string,
  overwrite: boolean,
  report: MergeReport,
): Record<string, T> {
  for (const [key, value] of Object.entries(incoming)) {
    if (!(key in held)) report.added++
    else if (JSON.stringify(held[key]) !== JSON.stringify(value)) {
      report.conflicts.push(
        `The ${noun} ${key} differs, and ${overwrite ? 'was overwritten' : 'was kept as it is here'}.`,
      )
    }
  }
  return overwrite ? { ...held, ...incoming } : { ...incoming, ...held }
}

export const mergeConfig = <Part extends keyof Config>(
  storage: StoragePort,
  part: Part,
  incoming: Config[Part],
  overwrite: boolean,
): Promise<MergeReport> =>
  reported((report) =>
    configRecord.update(storage, (config) => ({
      ...config,
      [part]: mergeMap<unknown>(config[part], incoming, part === 'chains' ? 'chain' : 'setting', overwrite, report),
    })),
  )

const continues = (longer: SandboxState, shorter: SandboxState): boolean =>
  shorter.blocks.every(({ txHash }, index) => longer.blocks[index]?.txHash === txHash)

export const mergeSandbox = (storage: StoragePort, incoming: SandboxState, overwrite: boolean): Promise<MergeReport> =>
  reported((report) =>
    sandboxRecord.update(storage, (held) => {
      if (continues(held, incoming)) return held
      if (continues(incoming, held)) {
        report.added = incoming.blocks.length - held.blocks.length
        return incoming
      }
      report.conflicts.push(`The sandbox differs, and ${overwrite ? 'was overwritten' : 'was kept as it is here'}.`)
      return overwrite ? incoming : held
    }),
  )
