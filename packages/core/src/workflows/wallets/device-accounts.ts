import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { listSafes, type SavedSafe } from '../../store/safes.js'
import { openSafe } from '../status/status.js'

const PAGE_SIZE = 5

const SCHEMES = {
  live: { label: 'Ledger Live', pathOf: (index: number) => `m/44'/60'/${index}'/0/0` },
  bip44: { label: 'BIP-44', pathOf: (index: number) => `m/44'/60'/0'/0/${index}` },
  legacy: { label: 'Legacy', pathOf: (index: number) => `m/44'/60'/0'/${index}` },
}

/** A Ledger or a Trezor that is open. */
export interface AddressSource {
  address(path: string, options?: { confirm?: boolean }): Promise<Address>
}

export interface DeviceAccount {
  scheme: string
  path: string
  address: Address
  /** The names of the saved Safes that it owns. */
  owns: string[]
}

export type OwnedSafes = (address: Address) => string[]

/** The owners of each saved Safe are fetched and matched here, so no address of the device goes to an RPC. */
export async function ownedSafes(context: Context): Promise<OwnedSafes> {
  async function ownersOf({ name, chainId, address, creation }: SavedSafe): Promise<readonly Address[]> {
    try {
      const owners = creation?.owners ?? (await openSafe(context, { chainId, safe: address })).live?.safe.owners
      if (owners) return owners
    } catch (error) {
      if (!(error instanceof SafeError) || error.code === 'cancelled') throw error
    }
    context.ui.warn(`The owners of ${name} could not be read, so they are not marked.`)
    return []
  }
  const safes = await listSafes(context.storage)
  const owners = await Promise.all(safes.map(ownersOf))
  return (address) => safes.filter((_, index) => owners[index]?.includes(address)).map(({ name }) => name)
}

/** `page` counts from 0. */
export async function listAccounts(
  app: AddressSource,
  only: string | undefined,
  page: number,
  owned: OwnedSafes,
): Promise<DeviceAccount[]> {
  const accounts: DeviceAccount[] = []
  for (const [scheme, { label, pathOf }] of Object.entries(SCHEMES)) {
    for (let index = page * PAGE_SIZE; (only ?? scheme) === scheme && index < (page + 1) * PAGE_SIZE; index++) {
      const path = pathOf(index)
      if (accounts.some((account) => account.path === path)) continue
      const address = await app.address(path)
      accounts.push({ scheme: label, path, address, owns: owned(address) })
    }
  }
  return accounts
}
