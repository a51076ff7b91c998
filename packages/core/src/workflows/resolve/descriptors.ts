import type { Context } from '../../context.js'
import type { Descriptor } from '../../descriptors/descriptor.js'
import { followIncludes, mergeIncludes } from '../../descriptors/includes.js'
import { readDescriptor } from '../../descriptors/read.js'
import { parseJson } from '../../formats/json.js'
import { readSource, type Source, textOfSource } from './files.js'

/** Ten times the registry's largest. */
const MAX_DESCRIPTOR_BYTES = 1024 * 1024

const jsonOf = (source: Source): unknown => parseJson(textOfSource(source), source.label)

export async function readDescriptorFile(context: Context, path: string): Promise<Descriptor> {
  const { files } = context
  async function loadIncluded(included: string): Promise<unknown> {
    // What was uploaded has lost its folders. The workspace of `safe serve` may also have real ones.
    const isFlat = files.upload && !(await files.read(included, MAX_DESCRIPTOR_BYTES).catch(() => undefined))
    const label = isFlat ? included.slice(included.lastIndexOf('/') + 1) : included
    const bytes = await files.read(label, MAX_DESCRIPTOR_BYTES)
    return bytes && jsonOf({ label, bytes })
  }
  const source = await readSource(context, path, MAX_DESCRIPTOR_BYTES)
  const chain = await followIncludes(jsonOf(source), source.label, loadIncluded)
  return { ...readDescriptor(mergeIncludes(chain), source.label), file: source.label }
}
