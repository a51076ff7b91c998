import type { Address } from 'viem'
import * as z from 'zod/mini'
import { badInput, quote } from '../errors.js'
import { sameName } from '../formats/values.js'
import type { StoragePort } from '../ports/storage.js'
import type { Creation } from '../safe/creation.js'
import { addressSchema, decimalSchema, hexSchema, singleRecord } from './records.js'

const creationSchema = z.object({
  version: z.string(),
  owners: z.array(addressSchema),
  threshold: z.int(),
  saltNonce: decimalSchema,
  factory: addressSchema,
  singleton: addressSchema,
  fallbackHandler: addressSchema,
  initializer: z.optional(hexSchema),
})

const controlSchema = z.object({ owners: z.array(addressSchema), threshold: z.int() })

const safeSchema = z.object({
  name: z.string(),
  chainId: decimalSchema,
  address: addressSchema,
  createdAt: z.string(),
  /** As last read, for making transactions offline. */
  version: z.optional(z.string()),
  singleton: z.optional(addressSchema),
  /** How to deploy it. Present until it is known to be deployed. */
  creation: z.optional(creationSchema),
  /** What `creation` was, kept for other chains. */
  deployedWith: z.optional(creationSchema),
  /** The chain that it was copied from, and who ran it there at the time, if it was deployed. */
  copyOf: z.optional(z.object({ chainId: decimalSchema, control: z.optional(controlSchema) })),
})

const safesSchema = z.object({ safes: z.array(safeSchema) })

export type SavedSafe = z.infer<typeof safeSchema>
type SafeId = Pick<SavedSafe, 'chainId' | 'address'>

type SavedCreation = z.infer<typeof creationSchema>

export const toSavedCreation = (creation: Creation): SavedCreation => ({
  ...creation,
  owners: [...creation.owners],
  saltNonce: creation.saltNonce.toString(),
})

export const fromSavedCreation = (saved: SavedCreation): Creation => ({ ...saved, saltNonce: BigInt(saved.saltNonce) })

/** How it was created, or is to be, if that was saved. */
export const savedCreationOf = (safe: SavedSafe | undefined): SavedCreation | undefined =>
  safe?.creation ?? safe?.deployedWith

export const safesRecord = singleRecord('safes', safesSchema, { safes: [] })

export const listSafes = async (storage: StoragePort): Promise<SavedSafe[]> => (await safesRecord.read(storage)).safes

export const sameSafe = (a: SafeId, b: SafeId): boolean => a.chainId === b.chainId && a.address === b.address

export function assertSafeNameFree(safes: readonly SavedSafe[], name: string): void {
  if (safes.some((safe) => sameName(safe.name, name))) {
    throw badInput(`A Safe is already saved as ${quote(name)}.`, 'Choose another name.')
  }
}

/** Adds a Safe, or replaces what is saved about it. */
export const saveSafe = (storage: StoragePort, safe: SavedSafe): Promise<void> =>
  safesRecord.update(storage, ({ safes }) => {
    const others = safes.filter((other) => !sameSafe(other, safe))
    assertSafeNameFree(others, safe.name)
    return {
      safes:
        others.length < safes.length ? safes.map((other) => (sameSafe(other, safe) ? safe : other)) : [...safes, safe],
    }
  })

export const markDeployed = (
  storage: StoragePort,
  id: SafeId,
  version: string,
  singleton: Address | undefined,
): Promise<void> =>
  safesRecord.update(storage, ({ safes }) => ({
    safes: safes.map((safe) =>
      sameSafe(safe, id)
        ? { ...safe, version, singleton, creation: undefined, deployedWith: savedCreationOf(safe) }
        : safe,
    ),
  }))

export const removeSafes = (storage: StoragePort, matches: (safe: SavedSafe) => boolean): Promise<void> =>
  safesRecord.update(storage, ({ safes }) => ({ safes: safes.filter((safe) => !matches(safe)) }))
