import type { Address } from 'viem'
import type { StoragePort } from '../ports/storage.js'
import type { SafeDomain } from '../safe/transaction.js'
import { type Labels, readLabels } from './address-book.js'
import { listKey, readList } from './address-lists.js'

/** The addresses that a signer knows for a Safe. An address never becomes known by sending something in. */
export async function readKnownAddresses(
  storage: StoragePort,
  domain: SafeDomain,
  owners: readonly Address[],
): Promise<{ labels: Labels; known: Address[] }> {
  const [labels, payees] = await Promise.all([
    readLabels(storage, domain),
    readList(storage, listKey('payees', domain)),
  ])
  return { labels, known: [domain.safe, ...labels.keys(), ...owners, ...payees] }
}
