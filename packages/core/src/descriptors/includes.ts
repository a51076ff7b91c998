import { quote } from '../errors.js'
import { isObject } from '../is-object.js'
import { type JsonObject, notADescriptor } from './json-reader.js'

/** The registry's are at most two deep. */
const MOST_INCLUDES = 4

/** The parsed file at a path, or `undefined` if there is none. */
export type LoadJson = (path: string) => Promise<unknown>

const pathOf = (field: unknown): unknown => (isObject(field) ? field.path : undefined)

/** Fields with one path merge, and new paths go last. */
function mergeFields(included: readonly unknown[], including: readonly unknown[]): unknown[] {
  const merged = [...included]
  const places = new Map(included.map((field, index) => [pathOf(field), index]))
  places.delete(undefined)
  for (const field of including) {
    const place = places.get(pathOf(field))
    places.delete(pathOf(field))
    if (place === undefined) merged.push(field)
    else merged[place] = merge(merged[place], field)
  }
  return merged
}

function merge(included: unknown, including: unknown, key?: string): unknown {
  if (key === 'fields' && Array.isArray(included) && Array.isArray(including)) return mergeFields(included, including)
  return isObject(included) && isObject(including) ? mergeObjects(included, including) : including
}

function mergeObjects(included: JsonObject, including: JsonObject): JsonObject {
  const merged = new Map(Object.entries(included))
  for (const [key, value] of Object.entries(including)) merged.set(key, merge(merged.get(key), value, key))
  return Object.fromEntries(merged)
}

function assertSchema(schema: unknown, source: string): void {
  if (schema === undefined) return
  const [, major] = (typeof schema === 'string' && /erc7730-v(\d+)[\w.-]*$/.exec(schema.slice(-100))) || []
  if (major === undefined) throw notADescriptor(source, 'its "$schema" is not one of ERC-7730')
  if (major !== '2') throw notADescriptor(source, `it follows version ${major} of the schema, and only 2 is read`)
}

/** Only a JSON file by a relative path: no URL, drive, share or device. */
const isRelative = (path: string): boolean => /^[^/\\:][^\\:]{0,300}\.json$/i.test(path)

/** `..` is left in, for whoever opens the file to follow. */
const beside = (file: string, relative: string): string =>
  file.slice(0, Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1) + relative.replace(/^\.\//, '')

/** Merges a descriptor and the files that it includes, each underneath the one before. */
export const mergeIncludes = (chain: readonly JsonObject[]): JsonObject =>
  chain.reduceRight((included, including) => mergeObjects(included, including), {})

/** The descriptor at `path`, and then each file that the one before includes. */
export async function followIncludes(json: unknown, path: string, load: LoadJson): Promise<JsonObject[]> {
  const chain: JsonObject[] = []
  for (let [current, file] = [json, path]; chain.length <= MOST_INCLUDES; ) {
    const source = chain.length === 0 ? path : `${file}, which ${path} includes,`
    if (!isObject(current)) throw notADescriptor(source, 'it is not a JSON object')
    assertSchema(current.$schema, source)
    chain.push(current)
    const { includes } = current
    if (includes === undefined) return chain
    if (typeof includes !== 'string' || !isRelative(includes))
      throw notADescriptor(source, '"includes" is not the relative path of one .json file, and nothing is downloaded')
    file = beside(file, includes)
    current = await load(file)
    if (current === undefined) throw notADescriptor(source, `it includes ${quote(includes)}, which is not there`)
  }
  throw notADescriptor(path, `its includes form a loop, or are more than ${MOST_INCLUDES} deep`)
}
