import type { FilesPort } from '@safe-cli/core'
import { badInput, harmless, hasCode, quote } from '@safe-cli/core/adapter'
import { numbered } from './numbered.js'
import { alreadyExists, tooLarge } from './refusals.js'
import { chooseFiles, saveAs } from './transfer.js'

/** As large as the largest backup. */
const MAX_UPLOAD_BYTES = 200 * 1024 * 1024

export interface Workspace extends Required<FilesPort> {
  /** Adds the user's files, and returns their names. One whose name is taken gets a number. */
  add(files: readonly File[]): Promise<string[]>
}

const nameOf = (path: string): string => path.replace(/^\.\//, '')

/** Where a workspace's files are kept. */
export interface FileStore {
  get(name: string): Promise<Uint8Array | undefined>
  names(): Promise<string[]>
  /** False, with nothing written, if the name is taken and is not to be overwritten. */
  put(name: string, content: Uint8Array, overwrite: boolean): Promise<boolean>
  /** False if there was no such file. */
  delete(name: string): Promise<boolean>
}

/** A flat set of files in a browser, with upload and download. */
export function workspaceIn(store: FileStore): Workspace {
  const get = (path: string): Promise<Uint8Array | undefined> => store.get(nameOf(path))

  async function addOne(file: File): Promise<string> {
    if (file.size > MAX_UPLOAD_BYTES) throw tooLarge(file.name, MAX_UPLOAD_BYTES)
    const buffer = await file
      .arrayBuffer()
      .catch(() => Promise.reject(badInput(`${quote(file.name)} cannot be read.`, 'Add files, not folders.')))
    const wanted = harmless(file.name).replaceAll('/', '-')
    for (let number = 1; ; number++) {
      const name = numbered(wanted, number) || 'file'
      try {
        await workspace.write(name, new Uint8Array(buffer), { overwrite: false })
        return name
      } catch (error) {
        if (!hasCode(error, 'bad-input')) throw error
      }
    }
  }

  const workspace: Workspace = {
    async read(path, maxBytes) {
      const content = await get(path)
      if (content && content.length > maxBytes) throw tooLarge(path, maxBytes)
      return content
    },
    async write(path, content, { overwrite }) {
      if (!/^[^/]+$/.test(nameOf(path)))
        throw badInput(`${quote(path)} cannot be a file's name here.`, 'The workspace has no folders.')
      if (!(await store.put(nameOf(path), content, overwrite))) throw alreadyExists(path)
    },
    async list(folder = '') {
      const names = /^\.?\/?$/.test(folder) ? await store.names() : []
      return Promise.all(names.map(async (name) => ({ name, size: (await get(name))?.length ?? 0, isFolder: false })))
    },
    remove: (path) => store.delete(nameOf(path)),
    add: (files) => Promise.all(files.map(addOne)),
    upload: async (signal) => workspace.add(await chooseFiles(signal)),
    async download(path) {
      const content = await get(path)
      if (!content) throw badInput(`There is no file ${quote(path)}.`, '`ls` lists the files.')
      saveAs(nameOf(path), content)
    },
  }
  return workspace
}
