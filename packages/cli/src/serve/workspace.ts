import { lstatSync, mkdirSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import type { FilesPort } from '@safe-cli/core'
import { badInput, quote, unlessThrows } from '@safe-cli/core/adapter'
import { createNodeFiles } from '@safe-cli/platform-adapters/files/node'
import { causeOf } from '@safe-cli/platform-adapters/system-error'

function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path)
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route)
}

/** Creates the folder if need be, and gives its real path. `secrets` are paths that must not be reachable through it. */
export function prepareWorkspace(folder: string, dataDirectory: string, secrets: readonly string[]): string {
  try {
    for (const each of [dataDirectory, folder]) mkdirSync(each, { recursive: true, mode: 0o700 })
  } catch (error) {
    throw badInput(`${quote(folder)} cannot be the workspace: ${causeOf(error)}.`, 'Give another --workspace.')
  }
  const [root, data] = [realpathSync(folder), realpathSync(dataDirectory)]
  const exposesData = isWithin(root, data) || (isWithin(data, root) && root !== join(data, 'workspace'))
  if (exposesData || secrets.some((path) => isWithin(root, realpathSync(path)))) {
    throw badInput(
      'That workspace would let remote users at stored data or the TLS key.',
      'Give --workspace a folder of its own.',
    )
  }
  return root
}

/** The real path from `root`, or a refusal. Links are resolved before the check, so none can lead out of it. */
export function confine(root: string, path: string): string {
  const refusal = badInput(
    `${quote(path)} is outside the workspace.`,
    "Remote commands can use only the files in the host's workspace folder.",
  )
  const wanted = resolve(root, path)
  let real: string
  try {
    // A link that leads nowhere exists too, and fails here, rather than create its target when written to.
    real = lstatSync(wanted, { throwIfNoEntry: false })
      ? realpathSync(wanted)
      : join(realpathSync(dirname(wanted)), basename(wanted))
  } catch {
    throw refusal
  }
  const stats = lstatSync(real, { throwIfNoEntry: false })
  // A hard link is a file from elsewhere under another name, and a pipe or device would hang the host.
  const isOrdinary = !stats || stats.isDirectory() || (stats.isFile() && stats.nlink === 1)
  if (!isWithin(root, wanted) || !isWithin(root, real) || !isOrdinary) throw refusal
  return relative(root, real) || '.'
}

/** The file system, cut down to one folder. */
export function confinedFiles(root: string): FilesPort {
  const files = createNodeFiles(root)
  const isReachable = (path: string): boolean => Boolean(unlessThrows(() => confine(root, path)))

  return {
    read: async (path, maxBytes) => files.read(confine(root, path), maxBytes),
    write: async (path, content, options) => files.write(confine(root, path), content, options),
    list: async (folder = '.') =>
      (await files.list(confine(root, folder))).filter(({ name }) => isReachable(join(folder, name))),
    remove: async (path) => files.remove(confine(root, path)),
  }
}
