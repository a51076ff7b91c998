import type { Context } from '../../context.js'
import type { GivenDescriptors } from '../../review/decode/describe.js'

/** By the list of paths, because one command may make several reviews: it reads each file once, and warns once. */
const alreadyRead = new WeakMap<readonly string[], GivenDescriptors>()

/** The files of `--descriptor`. Their reader is loaded only if there are any. */
export async function readDescriptors(
  context: Context,
  paths: readonly string[] = [],
): Promise<GivenDescriptors | undefined> {
  if (paths.length === 0 || alreadyRead.has(paths)) return alreadyRead.get(paths)
  const { readDescriptorFile } = await import('../resolve/descriptors.js')
  const files = await Promise.all([...new Set(paths)].map((path) => readDescriptorFile(context, path)))
  const said = new Set<string>()
  function warn(message: string): void {
    if (!said.has(message)) context.ui.warn(message)
    said.add(message)
  }
  alreadyRead.set(paths, { files, warn })
  return { files, warn }
}
