import type { JsonObject, StoragePort } from '../ports/storage.js'

/** Reads through to `storage`, and keeps every change in memory. */
export function memoryOverlay(storage: StoragePort): StoragePort {
  const changed = new Map<string, JsonObject | undefined>()
  return {
    locate: (key) => storage.locate(key),
    get: async (key) => (changed.has(key) ? changed.get(key) : storage.get(key)),
    async list(folder) {
      const names = new Set(await storage.list(folder))
      for (const [key, document] of changed) {
        if (!key.startsWith(`${folder}/`)) continue
        const name = key.slice(folder.length + 1)
        if (document) names.add(name)
        else names.delete(name)
      }
      return [...names]
    },
    async update(key, change) {
      const stored = await storage.get(key)
      changed.set(key, change(changed.has(key) ? changed.get(key) : stored))
    },
  }
}
