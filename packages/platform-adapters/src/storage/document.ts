import type { JsonObject } from '@safe-cli/core'
import { storageError, unlessThrows } from '@safe-cli/core/adapter'

export function assertKey(key: string): void {
  if (!/^[a-z0-9-]+(\/[a-z0-9-]+)?$/.test(key)) throw new Error(`"${key}" is not a storage key`)
}

export function parseDocument(text: unknown, location: string): JsonObject | undefined {
  if (text === undefined) return undefined
  // The parser's own message would quote the document.
  const document: unknown = unlessThrows(() => JSON.parse(String(text).replace(/^\uFEFF/, '')))
  if (typeof document === 'object' && document !== null && !Array.isArray(document)) return document as JsonObject
  throw storageError(
    `${location} is damaged: it is not a JSON object.`,
    'It was left untouched. Move it away; `safe backup import` can then restore it from a backup.',
  )
}
