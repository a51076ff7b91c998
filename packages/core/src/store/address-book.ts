import type { Address } from 'viem'
import type { StoragePort } from '../ports/storage.js'
import { contactsRecord, shareChain } from './contacts.js'
import { listSafes } from './safes.js'
import { isSandbox, SANDBOX_TOKEN, SANDBOX_TOKEN_NAME, SANDBOX_WALLETS } from './sandbox.js'
import { walletsRecord } from './wallets.js'

export interface AddressBookEntry {
  name: string
  address: Address
}

/** Every address on a chain that the user has given a name. No name here comes from the chain or from a service. */
export async function readAddressBook(storage: StoragePort, chain?: { chainId: string }): Promise<AddressBookEntry[]> {
  const [{ wallets }, safes, { contacts }] = await Promise.all([
    walletsRecord.read(storage),
    listSafes(storage),
    contactsRecord.read(storage),
  ])
  const builtIn =
    !chain || isSandbox(chain) ? [...SANDBOX_WALLETS, { name: SANDBOX_TOKEN_NAME, address: SANDBOX_TOKEN }] : []
  const all = [...wallets, ...[...safes, ...contacts].filter((entry) => shareChain(entry, chain ?? {})), ...builtIn]
  return all.map(({ name, address }) => ({ name, address }))
}

export type Labels = ReadonlyMap<Address, string>

/** Where an address has several names, the first wins. */
export const readLabels = async (storage: StoragePort, chain: { chainId: string }): Promise<Labels> =>
  new Map((await readAddressBook(storage, chain)).reverse().map(({ address, name }) => [address, name]))

export const labelled = (labels: Labels, address: Address): string =>
  labels.has(address) ? `${address} (${labels.get(address)})` : address
