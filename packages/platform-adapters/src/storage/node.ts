import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { JsonObject, StoragePort } from '@safe-cli/core'
import { storageError } from '@safe-cli/core/adapter'
import { causeOf, codeOf } from '../system-error.js'
import { assertKey, parseDocument } from './document.js'

const EXTENSION = '.json'

/** A JSON file for each document, so that one write costs the same however much is stored. */
export function createNodeStorage(directory: string): StoragePort {
  function locate(key: string): string {
    assertKey(key)
    return resolve(directory, key + EXTENSION)
  }

  function reading<T>(path: string, read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined
      throw storageError(`${path} cannot be read: ${causeOf(error)}.`, 'Check its permissions, or set SAFE_CONFIG_DIR.')
    }
  }

  // Not through conf, which is slow to load, creates folders when it reads, and cannot tell empty from absent.
  function read(key: string): JsonObject | undefined {
    const path = locate(key)
    const text = reading(path, () => readFileSync(path, 'utf8'))
    return parseDocument(text, path)
  }

  return {
    locate,
    get: async (key) => read(key),
    async list(folder) {
      assertKey(folder)
      const path = join(directory, folder)
      const files = reading(path, () => readdirSync(path)) ?? []
      return files
        .filter((file) => file.endsWith(EXTENSION) && !file.startsWith('.'))
        .map((file) => file.slice(0, -EXTENSION.length))
    },
    async update(key, change, options) {
      const path = locate(key)
      const [{ replaceDocument }, { withFileLock }] = await Promise.all([
        import('./replace-document.js'),
        import('./file-lock.js'),
      ])
      try {
        await withFileLock(join(directory, '.lock'), () => {
          const next = change(options?.unread ? undefined : read(key))
          if (next === undefined) return rmSync(path, { force: true })
          replaceDocument(path, next)
        })
      } catch (error) {
        if (!(error instanceof Error && 'syscall' in error)) throw error
        throw storageError(
          `${path} cannot be written: ${causeOf(error)}.`,
          'What was stored is unchanged. Mend that, or set SAFE_CONFIG_DIR.',
        )
      }
    },
  }
}
