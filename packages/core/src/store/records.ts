import type { Address, Hex } from 'viem'
import * as z from 'zod/mini'
import { type SafeError, storageError } from '../errors.js'
import { newerVersion } from '../formats/json.js'
import type { JsonObject, StoragePort } from '../ports/storage.js'

const FORMAT = 1

const matching = <T extends string>(pattern: RegExp): z.ZodMiniCustom<T, T> =>
  z.custom<T>((value) => typeof value === 'string' && pattern.test(value))

export const addressSchema = matching<Address>(/^0x[0-9a-fA-F]{40}$/)
export const hexSchema = matching<Hex>(/^0x[0-9a-fA-F]*$/)
export const decimalSchema = matching<string>(/^\d{1,78}$/)

export const damaged = (storage: StoragePort, key: string, problem: string): SafeError =>
  storageError(
    `${storage.locate(key)} is damaged: ${problem}.`,
    'It was left untouched. Move it away; `safe backup import` can then restore it from a backup.',
  )

/** One kind of stored document. It is checked on the way in and on the way out, and never replaced when unreadable. */
export interface RecordKind<T> {
  read(storage: StoragePort, key: string): Promise<T | undefined>
  update(storage: StoragePort, key: string, change: (current: T | undefined) => T | undefined): Promise<void>
}

/** Finds a part that has a version of its own, and gives that version if it is newer than this program reads. */
type NewerPart = (document: JsonObject) => number | undefined

export function recordKind<T extends object>(schema: z.ZodMiniType<T>, newerPart?: NewerPart): RecordKind<T> {
  function check(storage: StoragePort, key: string, document: JsonObject | undefined): T | undefined {
    if (document === undefined) return undefined
    const newer = newerVersion(document, 'format', FORMAT) ?? newerPart?.(document)
    if (newer) {
      const message = `${storage.locate(key)} was written by a newer version of safe (format ${newer}).`
      throw storageError(message, 'It was left untouched. Update safe to open it.')
    }
    if (document.format !== FORMAT) throw damaged(storage, key, 'it has no format version')
    const result = schema.safeParse(document)
    if (!result.success)
      throw damaged(storage, key, `"${result.error.issues[0]?.path.join('.')}" is missing or malformed`)
    return result.data
  }
  return {
    read: async (storage, key) => check(storage, key, await storage.get(key)),
    update: (storage, key, change) =>
      storage.update(key, (document) => {
        const next = change(check(storage, key, document))
        return next && { format: FORMAT, ...(schema.parse(next) as JsonObject) }
      }),
  }
}

/** A kind with one document, which reads as `empty` until it is first written. */
export interface SingleRecord<T> {
  read(storage: StoragePort): Promise<T>
  update(storage: StoragePort, change: (current: T) => T): Promise<void>
}

export function singleRecord<T extends object>(
  key: string,
  schema: z.ZodMiniType<T>,
  empty: NoInfer<T>,
  newerPart?: NewerPart,
): SingleRecord<T> {
  const kind = recordKind(schema, newerPart)
  return {
    read: async (storage) => (await kind.read(storage, key)) ?? empty,
    update: (storage, change) => kind.update(storage, key, (current) => change(current ?? empty)),
  }
}
