import { type Workspace, workspaceIn } from './workspace.js'

/** A workspace that lasts as long as the value does. */
export function createMemoryWorkspace(): Workspace {
  const files = new Map<string, Uint8Array>()
  return workspaceIn({
    get: async (name) => files.get(name)?.slice(),
    names: async () => [...files.keys()].sort(),
    async put(name, content, overwrite) {
      if (!overwrite && files.has(name)) return false
      files.set(name, content.slice())
      return true
    },
    delete: async (name) => files.delete(name),
  })
}
