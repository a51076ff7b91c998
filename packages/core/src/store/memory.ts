import type { JsonObject, StoragePort } from '../ports/storage.js'

/** A store that lasts as long as the value does. */
export function createMemoryStorage(initial: Readonly<Record<string, JsonObject>> = {}, label = 'memory'): StoragePort {
  const texts = new Map(Object.entries(initial).map(([key, document]) => [key, JSON.stringify(document)]))
  const read = (key: string): JsonObject | undefined => {
    const text = texts.get(key)
    return text === undefined ? undefined : (JSON.parse(text) as JsonObject)
  }
  return {
    get: async (key) => read(key),
    list: async (folder) =>
      [...texts.keys()].filter((key) => key.startsWith(`${folder}/`)).map((key) => key.slice(folder.length + 1)),
    async update(key, change) {
      const next = change(read(key))
      if (next === undefined) texts.delete(key)
      else texts.set(key, JSON.stringify(next))
    },
    locate: (key) => `"${key}" in ${label}`,
  }
}
