import { type Hex, zeroHash } from 'viem'
import type { AccountState, OverlayState, StateSource } from './state.js'

type Versions<T> = { version: number; value: T }[]

const valueAt = <T>(versions: Versions<T> | undefined, wanted: number): T | undefined =>
  versions?.findLast(({ version }) => version <= wanted)?.value

function record<T>(map: Map<string, Versions<T>>, key: string, version: number, value: T): void {
  const versions = map.get(key) ?? []
  versions.push({ version, value })
  map.set(key, versions)
}

/** Runs that were made one after another. The state after each can be read, at a cost that does not grow with their number. */
export class StateHistory {
  private readonly accounts = new Map<string, Versions<AccountState>>()
  /** By address and slot, joined. */
  private readonly slots = new Map<string, Versions<Hex>>()
  /** Accounts that a run made, whose storage need not be asked for. */
  private readonly made = new Set<Hex>()
  /** How many runs there have been. */
  version = 0

  constructor(private source: StateSource) {}

  /** From now on, reads what no run wrote from another source of the same state. */
  readFrom(source: StateSource): void {
    this.source = source
  }

  add({ accounts, slots, wiped }: OverlayState): void {
    const version = ++this.version
    for (const address of wiped.keys()) this.made.add(address)
    for (const [address, account] of accounts) record(this.accounts, address, version, account)
    for (const [address, written] of slots)
      for (const [slot, value] of written) record(this.slots, address + slot, version, value)
  }

  at(version = this.version): StateSource {
    return {
      account: async (address) => valueAt(this.accounts.get(address), version) ?? this.source.account(address),
      storage: async (address, slot) =>
        valueAt(this.slots.get(address + slot), version) ??
        (this.made.has(address) ? zeroHash : this.source.storage(address, slot)),
    }
  }
}
