import type { AccountFields, StateManagerInterface } from '@ethereumjs/common'
import {
  Account,
  type Address,
  bytesToHex,
  hexToBytes,
  KECCAK256_NULL,
  setLengthLeft,
  unpadBytes,
} from '@ethereumjs/util'
import { type Hex, keccak256, zeroHash } from 'viem'

export interface AccountState {
  nonce: bigint
  balance: bigint
  code: Hex
}

/** The state before a run. Addresses are in lower case; slots and their values are 32 bytes. */
export interface StateSource {
  account(address: Hex): Promise<AccountState>
  storage(address: Hex, slot: Hex): Promise<Hex>
}

const EMPTY_ACCOUNT: AccountState = { nonce: 0n, balance: 0n, code: '0x' }

export const NO_STATE: StateSource = { account: async () => EMPTY_ACCOUNT, storage: async () => zeroHash }

/** The same state with some slots of one account set. */
export const withSlots = (source: StateSource, owner: Hex, slots: Readonly<Record<Hex, Hex>>): StateSource => ({
  account: (address) => source.account(address),
  storage: async (address, slot) => (address === owner.toLowerCase() && slots[slot]) || source.storage(address, slot),
})

export const withBalance = (source: StateSource, owner: Hex, balance: bigint): StateSource => ({
  account: async (address) => ({
    ...(await source.account(address)),
    ...(address === owner.toLowerCase() && { balance }),
  }),
  storage: (address, slot) => source.storage(address, slot),
})

const MOST_DECODED = 200
/** One review runs the same few contracts many times, and hashing their code is slow. */
const decodedCode = new Map<Hex, { bytes: Uint8Array; hash: Uint8Array }>()

function decode(code: Hex): { bytes: Uint8Array; hash: Uint8Array } {
  if (code === '0x') return { bytes: new Uint8Array(), hash: KECCAK256_NULL }
  if (decodedCode.size > MOST_DECODED) decodedCode.clear()
  const decoded = decodedCode.get(code) ?? { bytes: hexToBytes(code), hash: keccak256(code, 'bytes') }
  decodedCode.set(code, decoded)
  return decoded
}

/**
 * One transaction's writes over a read-only source, with an undo log for reverts. The library's `RPCStateManager`
 * is not used: it keeps a storage write whose frame reverts after an inner call has succeeded.
 */
export class OverlayState implements StateManagerInterface {
  readonly accounts = new Map<Hex, AccountState>()
  readonly slots = new Map<Hex, Map<Hex, Hex>>()
  /** Accounts made in this run, whose storage starts empty. */
  readonly wiped = new Map<Hex, true>()
  private readonly undo: (() => void)[] = []
  private readonly checkpoints: number[] = []

  readonly originalStorageCache = {
    get: async (address: Address, key: Uint8Array): Promise<Uint8Array> =>
      unpadBytes(hexToBytes(await this.original(address.toString(), bytesToHex(key)))),
    clear(): void {},
  }

  constructor(private readonly source: StateSource) {}

  /** The state that this run leaves, for the next to start from. */
  asSource(): StateSource {
    return {
      account: async (address) => this.accounts.get(address) ?? this.source.account(address),
      storage: async (address, slot) => this.slots.get(address)?.get(slot) ?? this.original(address, slot),
    }
  }

  private write<K, V>(map: Map<K, V>, key: K, value: V): void {
    const previous = map.get(key)
    this.undo.push(() => (previous === undefined ? map.delete(key) : map.set(key, previous)))
    map.set(key, value)
  }

  private async original(address: Hex, slot: Hex): Promise<Hex> {
    return this.wiped.has(address) ? zeroHash : this.source.storage(address, slot)
  }

  private async current(address: Address): Promise<AccountState> {
    return this.accounts.get(address.toString()) ?? this.source.account(address.toString())
  }

  async getAccount(address: Address): Promise<Account | undefined> {
    const { nonce, balance, code } = await this.current(address)
    const exists = nonce > 0n || balance > 0n || code !== '0x' || this.accounts.has(address.toString())
    return exists ? new Account(nonce, balance, undefined, decode(code).hash) : undefined
  }

  async putAccount(address: Address, account?: Account): Promise<void> {
    await (account ? this.modifyAccountFields(address, account) : this.deleteAccount(address))
  }

  async deleteAccount(address: Address): Promise<void> {
    this.write(this.accounts, address.toString(), EMPTY_ACCOUNT)
    await this.clearStorage(address)
  }

  async modifyAccountFields(address: Address, { nonce, balance }: AccountFields): Promise<void> {
    const before = await this.current(address)
    this.write(this.accounts, address.toString(), {
      code: before.code,
      nonce: nonce ?? before.nonce,
      balance: balance ?? before.balance,
    })
  }

  async putCode(address: Address, code: Uint8Array): Promise<void> {
    this.write(this.accounts, address.toString(), { ...(await this.current(address)), code: bytesToHex(code) })
  }

  async getCode(address: Address): Promise<Uint8Array> {
    return decode((await this.current(address)).code).bytes
  }

  async getCodeSize(address: Address): Promise<number> {
    return (await this.getCode(address)).length
  }

  async getStorage(address: Address, key: Uint8Array): Promise<Uint8Array> {
    const [account, slot] = [address.toString(), bytesToHex(key)]
    return unpadBytes(hexToBytes(this.slots.get(account)?.get(slot) ?? (await this.original(account, slot))))
  }

  async putStorage(address: Address, key: Uint8Array, value: Uint8Array): Promise<void> {
    const written = this.slots.get(address.toString()) ?? new Map<Hex, Hex>()
    if (!this.slots.has(address.toString())) this.write(this.slots, address.toString(), written)
    this.write(written, bytesToHex(key), bytesToHex(setLengthLeft(value, 32)))
  }

  async clearStorage(address: Address): Promise<void> {
    this.write(this.wiped, address.toString(), true)
    this.write(this.slots, address.toString(), new Map())
  }

  async checkpoint(): Promise<void> {
    this.checkpoints.push(this.undo.length)
  }

  async commit(): Promise<void> {
    this.checkpoints.pop()
  }

  async revert(): Promise<void> {
    for (const step of this.undo.splice(this.checkpoints.pop() ?? 0).reverse()) step()
  }

  clearCaches(): void {}

  // There is no trie behind this state, and nothing that is run here asks for one.
  getStateRoot = withoutTrie
  setStateRoot = withoutTrie
  hasStateRoot = withoutTrie
  shallowCopy = withoutTrie
}

function withoutTrie(): never {
  throw new Error('The embedded EVM keeps no state trie.')
}
