import { createReadStream, promises, readdirSync, statSync } from 'node:fs'

import { join, resolve } from 'node:path'
import type { FilesPort } from '@safe-cli/core'
import { badInput, quote, SafeError, storageError } from '@safe-cli/core/adapter'
import { readUpTo } from '../read-up-to.js'
import { causeOf, codeOf } from '../system-error.js'
import { alreadyExists, tooLarge } from './refusals.js'
import { writeWhole } from './write-whole.js'

const isAbsent = (error: unknown): boolean =>
  ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'].includes(codeOf(error) ?? '')

function refusal(path: string, verb: string, error: unknown): SafeError {
  if (error instanceof SafeError) return error
  const message = `${quote(path)} cannot be ${verb}: ${causeOf(error)}.`
  return ['ENOSPC', 'EDQUOT', 'EFBIG', 'EROFS'].includes(codeOf(error) ?? '')
    ? storageError(message, 'Make room, or write to another disk.')
    : badInput(message, 'Check the path.')
}

export function createNodeFiles(workingDirectory: string): FilesPort {
  const locate = (path: string): string => resolve(workingDirectory, path)
  return {
    async read(path, maxBytes) {
      try {
        if (statSync(locate(path)).size > maxBytes) throw tooLarge(path, maxBytes)
        // A pipe or a device has no size to go by.
        const bytes = await readUpTo(createReadStream(locate(path)), maxBytes)
        if (bytes.length > maxBytes) throw tooLarge(path, maxBytes)
        return bytes
      } catch (error) {
        if (isAbsent(error)) return undefined
        throw refusal(path, 'read', error)
      }
    },
    async write(path, content, { overwrite }) {
      try {
        await writeWhole(locate(path), content, overwrite)
      } catch (error) {
        throw codeOf(error) === 'EEXIST' ? alreadyExists(path) : refusal(path, 'written', error)
      }
    },
    async list(folder = '.') {
      try {
        return readdirSync(locate(folder)).map((name) => {
          const stats = statSync(join(locate(folder), name), { throwIfNoEntry: false })
          return { name, size: stats?.size ?? 0, isFolder: stats?.isDirectory() ?? false }
        })
      } catch (error) {
        throw refusal(folder, 'listed', error)
      }
    },
    async remove(path) {
      try {
        await promises.unlink(locate(path))
        return true
      } catch (error) {
        if (isAbsent(error)) return false
        throw refusal(path, 'removed', error)
      }
    },
  }
}
