import type { Address } from 'viem'
import * as z from 'zod/mini'
import type { StoragePort } from '../ports/storage.js'
import { addressSchema, recordKind } from './records.js'

export const PAYEES_FOLDER = 'payees'

/** Those whom a Safe has paid, kept apart so that a review need not read its whole history. */
export const payeeLists = recordKind(z.object({ addresses: z.array(addressSchema) }))

export const payeesKey = ({ chainId, safe }: { chainId: string; safe: Address }): string =>
  `${PAYEES_FOLDER}/${chainId}-${safe.toLowerCase()}`

export const addPayees = (storage: StoragePort, key: string, added: readonly Address[]): Promise<void> =>
  payeeLists.update(storage, key, (held) => ({ addresses: [...new Set([...(held?.addresses ?? []), ...added])] }))
