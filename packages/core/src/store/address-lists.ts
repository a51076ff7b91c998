import type { Address } from 'viem'
import * as z from 'zod/mini'
import type { StoragePort } from '../ports/storage.js'
import { addressSchema, recordKind } from './records.js'

/**
 * For each Safe: whom it has paid, which tokens it deals in, and which contracts it has called.
 * Kept apart so that nothing has to read its whole history.
 */
export const LIST_FOLDERS = ['payees', 'tokens', 'contracts'] as const

export const addressLists = recordKind(z.object({ addresses: z.array(addressSchema) }))

export const listKey = (
  folder: (typeof LIST_FOLDERS)[number],
  { chainId, safe }: { chainId: string; safe: Address },
): string => `${folder}/${chainId}-${safe.toLowerCase()}`

export const readList = async (storage: StoragePort, key: string): Promise<Address[]> =>
  (await addressLists.read(storage, key))?.addresses ?? []

export async function changeList(
  storage: StoragePort,
  key: string,
  added: readonly Address[],
  removed: readonly Address[] = [],
): Promise<void> {
  if (added.length + removed.length === 0) return
  await addressLists.update(storage, key, (held) => ({
    addresses: [...new Set([...(held?.addresses ?? []), ...added])].filter((address) => !removed.includes(address)),
  }))
}
