import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { JsonObject } from '@safe-cli/core'
import Conf from 'conf'

/**
 * Puts the whole document in place, or throws and leaves the old one. The caller holds the lock.
 * conf is kept away from the real file: it takes a short write for a whole one, and inside a snap it writes in place.
 */
export function replaceDocument(path: string, document: JsonObject): void {
  const target = existsSync(path) ? realpathSync(path) : path
  const staging = join(dirname(target), '.safe-staging')
  const text = JSON.stringify(document, undefined, '\t')
  mkdirSync(staging, { recursive: true, mode: 0o700 })
  try {
    const staged = new Conf({
      cwd: staging,
      configName: basename(path, '.json'),
      configFileMode: 0o600,
      serialize: () => text,
      // What a killed run staged may be half a document.
      deserialize: () => ({}),
    })
    staged.store = document
    // A disk that fills up takes what fits without an error. Writing it all again brings the error out.
    if (statSync(staged.path).size !== Buffer.byteLength(text)) writeFileSync(staged.path, text, { flush: true })
    renameSync(staged.path, target)
  } finally {
    // With it go the copies that killed runs left, which may hold a key that has since been removed.
    rmSync(staging, { recursive: true, force: true })
  }
}
