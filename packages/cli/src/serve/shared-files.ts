import { randomUUID } from 'node:crypto'
import { lstatSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { FilesPort } from '@safe-cli/core'
import { badInput, quote, SafeError, storageError, unlessThrows } from '@safe-cli/core/adapter'
import { numbered } from '@safe-cli/platform-adapters/files/numbered'
import { causeOf, codeOf } from '@safe-cli/platform-adapters/system-error'
import { LIMITS } from './limits.js'
import { confine, confinedFiles } from './workspace.js'

/** Some file systems take these spellings for one name. */
const keyOf = (path: string): string => path.normalize('NFC').toLowerCase()

/** The workspace as many people share it: it cannot be filled up, and nobody changes a file under another's command. */
export class SharedFiles {
  private readonly files: FilesPort
  /** What remote users have written since the host started. The host's own files are not held against them. */
  private readonly added = new Set<string>()
  private readonly reserved = new Set<{ size: number }>()
  private readonly beingChanged = new Set<{ key: string }>()
  /** For each running command, the files that others have changed since it began. */
  private readonly commands = new Set<Set<string>>()

  constructor(private readonly root: string) {
    this.files = confinedFiles(root)
  }

  /** Holds room for a file that is on its way, or refuses it. Returns what gives the room back. */
  reserve(size: number, replacing?: string): () => void {
    const sizes = [size, ...[...this.reserved].map((each) => each.size)]
    for (const path of this.added) {
      const stats = unlessThrows(() => lstatSync(join(this.root, path)))
      if (!stats) this.added.delete(path)
      else if (path !== replacing) sizes.push(stats.size)
    }
    if (sizes.length > LIMITS.addedFiles || sizes.reduce((sum, each) => sum + each) > LIMITS.addedBytes) {
      const most = `${LIMITS.addedBytes / 2 ** 20} MB in ${LIMITS.addedFiles} files`
      throw storageError(`The workspace is full: it takes ${most}, and \`rm\` makes room.`, '`ls` lists the files.')
    }
    const reservation = { size }
    this.reserved.add(reservation)
    return () => void this.reserved.delete(reservation)
  }

  /**
   * Stores an upload under the first free name, and returns that. If `record` throws, nothing is stored.
   * It is all one step, so that no command can read half of a file.
   */
  add(wanted: string, content: Uint8Array, record: (name: string) => void): string {
    const staged = join(this.root, `.safe-${randomUUID()}`)
    let name: string | undefined
    try {
      writeFileSync(staged, content, { flag: 'wx', mode: 0o600, flush: true })
      name = this.claim(wanted)
      renameSync(staged, join(this.root, name))
      record(name)
    } catch (error) {
      for (const path of name ? [staged, join(this.root, name)] : [staged]) unlessThrows(() => rmSync(path))
      if (error instanceof SafeError) throw error
      throw storageError(`The host could not store it: ${causeOf(error)}.`, 'Tell the host.')
    }
    this.added.add(name)
    this.noteChange(keyOf(name))
    return name
  }

  /** Creates an empty file, which fails on anything that has the name, even a link that leads nowhere. */
  private claim(wanted: string): string {
    for (let number = 1; ; number++) {
      const name = numbered(wanted, number)
      try {
        writeFileSync(join(this.root, name), '', { flag: 'wx', mode: 0o600 })
        return name
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error
      }
    }
  }

  private noteChange(key: string, own?: Set<string>): void {
    for (const changed of this.commands) if (changed !== own) changed.add(key)
  }

  /** With the signal of a command, it refuses any file that someone else has changed since that command began. */
  port(command?: AbortSignal): FilesPort {
    const { files, root } = this
    const changed = new Set<string>()
    if (command && !command.aborted) {
      for (const { key } of this.beingChanged) changed.add(key)
      this.commands.add(changed)
      command.addEventListener('abort', () => this.commands.delete(changed))
    }
    const assertUnchanged = (path: string): void => {
      if (changed.has(keyOf(confine(root, path))))
        throw badInput(
          `${quote(path)} was added or changed after this command began.`,
          'Check the file, and run the command again.',
        )
    }
    const change = async <T>(path: string, work: () => Promise<T>): Promise<T> => {
      assertUnchanged(path)
      const entry = { key: keyOf(confine(root, path)) }
      this.beingChanged.add(entry)
      this.noteChange(entry.key, changed)
      return work().finally(() => this.beingChanged.delete(entry))
    }
    return {
      list: files.list,
      async read(path, maxBytes) {
        const content = await files.read(path, maxBytes)
        assertUnchanged(path)
        return content
      },
      remove: (path) => change(path, () => files.remove(path)),
      write: (path, content, options) =>
        change(path, async () => {
          const real = confine(root, path)
          const release = this.reserve(content.length, real)
          await files.write(path, content, options).finally(release)
          this.added.add(real)
        }),
    }
  }
}
