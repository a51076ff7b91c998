import { type Hex, pad, zeroHash } from 'viem'
import type { AccountState, StateSource } from '../../evm/state.js'
import { isObject } from '../../is-object.js'
import { getCode, getCoinBalance, getStorage } from '../../network/eth.js'
import type { Rpc } from '../../network/rpc.js'
import { word } from '../../safe/slots.js'

const NOTHING: AccountState = { nonce: 0n, balance: 0n, code: '0x' }

/** A block that was there and is now missing may be pruned, and viem gives up on a send after ten seconds. */
const ON_DEMAND_WAIT_MS = 3000

const lower = (text: string): Hex => text.toLowerCase() as Hex
const isAddress = (text: unknown): text is string => typeof text === 'string' && /^0x[0-9a-f]{40}$/i.test(text)

/**
 * A chain's state at one block. What has not been fetched reads as empty and is noted, so that one run of the EVM
 * finds many things to fetch in one round trip. A run counts only once all that it assumed has proved true.
 */
export class RemoteState implements StateSource {
  private readonly accounts = new Map<Hex, AccountState>()
  /** By address and slot, joined. */
  private readonly slots = new Map<string, Hex>()
  private wantedAccounts = new Set<Hex>()
  private wantedSlots = new Set<string>()

  constructor(
    private rpc: Rpc,
    readonly block: Hex,
  ) {}

  get wanted(): number {
    return this.wantedAccounts.size + this.wantedSlots.size
  }

  want(address: string, slots: Iterable<string> = []): void {
    if (!this.accounts.has(lower(address))) this.wantedAccounts.add(lower(address))
    for (const slot of slots) if (!this.slots.has(lower(address + slot))) this.wantedSlots.add(lower(address + slot))
  }

  async account(address: Hex): Promise<AccountState> {
    this.want(address)
    return this.accounts.get(address) ?? NOTHING
  }

  async storage(address: Hex, slot: Hex): Promise<Hex> {
    const value = this.slots.get(address + slot)
    if (!value) this.wantedSlots.add(address + slot)
    return value ?? zeroHash
  }

  /** The same state, for a run that waits for each thing that it lacks. */
  onDemand(): StateSource {
    this.rpc = this.rpc.waitingAtMost(ON_DEMAND_WAIT_MS)
    let fetching = 0
    const fetched = async <T>(read: () => Promise<T>): Promise<T> => {
      const value = read()
      if (this.wanted === 0) return value
      const fetch = this.fetch().finally(() => fetching--)
      // A script reads one thing at a time, hundreds of times over. Reads that overlap still travel together.
      if (fetching++ === 0) this.rpc.sendNow()
      await fetch
      return read()
    }
    return {
      account: (address) => fetched(() => this.account(address)),
      storage: (address, slot) => fetched(() => this.storage(address, slot)),
    }
  }

  /** Fetches all that is wanted, and says whether it was all as empty as it was taken to be. */
  async fetch(): Promise<boolean> {
    const { rpc, block } = this
    const accounts = [...this.wantedAccounts].map(async (address) => {
      const [nonce, balance, code] = await Promise.all([
        rpc.quantity('eth_getTransactionCount', address, block),
        getCoinBalance(rpc, address, block),
        getCode(rpc, address, block),
      ])
      this.accounts.set(address, { nonce, balance, code })
      return nonce === 0n && balance === 0n && code === '0x'
    })
    const slots = [...this.wantedSlots].map(async (key) => {
      const value = await getStorage(rpc, key.slice(0, 42), key.slice(42) as Hex, block)
      this.slots.set(key, value)
      return value === zeroHash
    })
    this.wantedAccounts = new Set()
    this.wantedSlots = new Set()
    return (await Promise.all([...accounts, ...slots])).every(Boolean)
  }

  /** Takes in the answer of a prestate tracer. Anything else is ignored, and so are the slots that were set for it. */
  learnFromTrace(trace: unknown, overrides: Readonly<Record<string, Record<Hex, Hex>>>): void {
    const { rpc } = this
    for (const [address, account] of Object.entries(isObject(trace) ? trace : {})) {
      if (!isAddress(address) || !isObject(account)) continue
      const code = rpc.asBytes(account.code ?? '0x', 'debug_traceCall')
      const nonce =
        typeof account.nonce === 'string'
          ? rpc.asQuantity(account.nonce, 'debug_traceCall')
          : BigInt(Math.trunc(Number(account.nonce) || 0))
      if (!this.accounts.has(lower(address)))
        this.accounts.set(lower(address), {
          nonce,
          balance: rpc.asQuantity(account.balance ?? '0x0', 'debug_traceCall'),
          code,
        })
      for (const [slot, value] of Object.entries(isObject(account.storage) ? account.storage : {})) {
        if (overrides[lower(address)]?.[lower(slot)]) continue
        this.slots.set(lower(address + slot), word(rpc.asQuantity(value, 'debug_traceCall')))
      }
    }
  }

  /** Takes note of what an access list says will be read. */
  learnFromAccessList(reply: unknown): void {
    const list: unknown[] = isObject(reply) && Array.isArray(reply.accessList) ? reply.accessList : []
    for (const entry of list) {
      if (!isObject(entry) || !isAddress(entry.address) || !Array.isArray(entry.storageKeys)) continue
      this.want(
        entry.address,
        entry.storageKeys.filter((key) => /^0x[0-9a-f]{1,64}$/i.test(String(key))).map((key: Hex) => pad(key)),
      )
    }
  }
}
