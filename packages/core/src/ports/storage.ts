export type Json = string | number | boolean | null | readonly Json[] | JsonObject
export interface JsonObject {
  readonly [key: string]: Json | undefined
}

/**
 * JSON documents by key. A key is `name` or `folder/name`, in lower-case letters, digits and hyphens.
 * Every failure is a `SafeError` with the code `storage`, and leaves what was stored as it was.
 */
export interface StoragePort {
  get(key: string): Promise<JsonObject | undefined>
  /** The names in a folder, in no particular order. */
  list(folder: string): Promise<string[]>
  /**
   * Replaces a document with what `change` returns, atomically across processes and tabs. `undefined` deletes it.
   * If `change` throws, nothing is written. With `unread`, it is told that nothing is stored, which lets a damaged
   * document be deleted.
   */
  update(
    key: string,
    change: (current: JsonObject | undefined) => JsonObject | undefined,
    options?: { unread: boolean },
  ): Promise<void>
  /** Where a document lives, in words that the user can act on. */
  locate(key: string): string
}
