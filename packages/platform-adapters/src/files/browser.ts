import type { Database } from '../database.js'
import { type Workspace, workspaceIn } from './workspace.js'

/** A workspace in IndexedDB. */
export const createWorkspace = ({ read, write }: Database): Workspace =>
  workspaceIn({
    get: (name) => read((open) => open.get('files', name)),
    names: async () => (await read((open) => open.getAllKeys('files'))).map(String),
    put: (name, content, overwrite) =>
      write('files', async (store) => {
        if (!overwrite && (await store.count(name)) > 0) return false
        await store.put(content, name)
        return true
      }),
    delete: (name) =>
      write('files', async (store) => {
        const existed = (await store.count(name)) > 0
        await store.delete(name)
        return existed
      }),
  })
