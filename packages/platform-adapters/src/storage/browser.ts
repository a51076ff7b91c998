import type { StoragePort } from '@safe-cli/core'
import type { Database } from '../database.js'
import { assertKey, parseDocument } from './document.js'

/** Documents are kept as JSON text, so that nothing can be stored here that a file could not hold. */
export function createBrowserStorage({ read, write }: Database): StoragePort {
  function locate(key: string): string {
    assertKey(key)
    return `"${key}" in this browser's storage`
  }
  return {
    locate,
    async get(key) {
      const location = locate(key)
      return parseDocument(await read((database) => database.get('documents', key)), location)
    },
    async list(folder) {
      const keys = await read((database) =>
        database.getAllKeys('documents', IDBKeyRange.bound(`${folder}/`, `${folder}/\uffff`)),
      )
      return keys.map((key) => String(key).slice(folder.length + 1))
    },
    async update(key, change, options) {
      const location = locate(key)
      await write('documents', async (store) => {
        const next = change(options?.unread ? undefined : parseDocument(await store.get(key), location))
        await (next === undefined ? store.delete(key) : store.put(JSON.stringify(next), key))
      })
    },
  }
}
