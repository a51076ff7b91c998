import type { Address } from 'viem'
import type { StoragePort } from '../ports/storage.js'
import type { SafeDomain } from '../safe/transaction.js'
import { type Labels, readLabels } from './address-book.js'
import { listKey, readList } from './address-lists.js'
import { contactsRecord } from './contacts.js'
import { listSafes } from './safes.js'
import { isSandbox, SANDBOX_TOKEN } from './sandbox.js'

type SafeId = Pick<SafeDomain, 'chainId' | 'safe'>

/** Each list has the oldest first. */
export interface StoredAddresses {
  labels: Labels
  payees: Address[]
  tokens: Address[]
  contracts: Address[]
}

export const readKnownTokens = async (storage: StoragePort, id: SafeId): Promise<Address[]> => [
  ...(isSandbox(id) ? [SANDBOX_TOKEN] : []),
  ...(await readList(storage, listKey('tokens', id))),
]

/** The addresses that a signer knows for a Safe. An address never becomes known by sending something in. */
export async function readKnownAddresses(storage: StoragePort, id: SafeId): Promise<StoredAddresses> {
  const [labels, payees, tokens, contracts] = await Promise.all([
    readLabels(storage, id),
    readList(storage, listKey('payees', id)),
    readKnownTokens(storage, id),
    readList(storage, listKey('contracts', id)),
  ])
  return { labels, payees, tokens, contracts }
}

export interface KnownElsewhere {
  as: 'Safe' | 'contact' | 'payee'
  chainId: string
  name?: string
}

/** Saved Safes, contacts and payees of other chains, less those that any Safe has paid on this one. */
export async function readKnownElsewhere(storage: StoragePort, here: string): Promise<Map<Address, KnownElsewhere>> {
  const readPayees = async (name: string) => ({
    chainId: name.slice(0, name.indexOf('-')),
    addresses: await readList(storage, `payees/${name}`),
  })
  const [safes, { contacts }, lists] = await Promise.all([
    listSafes(storage),
    contactsRecord.read(storage),
    storage.list('payees').then((names) => Promise.all(names.sort().map(readPayees))),
  ])
  // A later entry says more, and replaces an earlier one.
  const known = new Map<Address, KnownElsewhere>()
  for (const { chainId, addresses } of lists) {
    for (const address of addresses) known.set(address, { as: 'payee', chainId })
  }
  for (const { address, chainId, name } of contacts) {
    if (chainId && chainId !== here) known.set(address, { as: 'contact', chainId, name })
  }
  for (const { address, chainId, name } of safes) {
    if (chainId !== here) known.set(address, { as: 'Safe', chainId, name })
  }
  for (const { addresses } of lists.filter(({ chainId }) => chainId === here)) {
    for (const address of addresses) known.delete(address)
  }
  return known
}
