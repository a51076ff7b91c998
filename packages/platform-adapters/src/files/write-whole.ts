import { constants, promises } from 'node:fs'
import { dirname, join } from 'node:path'
import { codeOf } from '../system-error.js'

async function create(path: string, content: Uint8Array): Promise<void> {
  const file = await promises.open(path, 'wx', 0o600)
  try {
    await file.writeFile(content)
    await file.sync()
  } catch (error) {
    await promises.rm(path, { force: true })
    throw error
  } finally {
    await file.close()
  }
}

async function replace(path: string, content: Uint8Array): Promise<void> {
  await promises.access(path, constants.W_OK)
  const staged = join(dirname(path), `.safe-${Math.random().toString(36).slice(2)}`)
  await create(staged, content)
  await promises.rename(staged, path).finally(() => promises.rm(staged, { force: true }))
}

async function writeInPlace(path: string, content: Uint8Array): Promise<void> {
  const file = await promises.open(path, 'w', 0o600)
  try {
    // The mode given to `open` applies only to a new file.
    if ((await file.stat()).isFile()) await file.chmod(0o600).catch(() => {})
    await file.writeFile(content)
  } finally {
    await file.close()
  }
}

/** A write that fails leaves no half of a file, and keeps the earlier one: that may be the only backup. */
export async function writeWhole(path: string, content: Uint8Array, overwrite: boolean): Promise<void> {
  const existing = overwrite ? await promises.lstat(path).catch(() => undefined) : undefined
  if (!existing) return create(path, content)
  // A device, a pipe or a link such as /dev/stdout is written through.
  if (!existing.isFile()) return writeInPlace(path, content)
  await replace(path, content).catch((error: unknown) => {
    // The file may be writable where its folder is not, or be mounted on its own.
    if (!['EACCES', 'EPERM', 'EBUSY', 'EROFS'].includes(codeOf(error) ?? '')) throw error
    return writeInPlace(path, content)
  })
}
