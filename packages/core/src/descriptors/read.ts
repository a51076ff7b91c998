import { type Hex, isAddress } from 'viem'
import { type AbiEntry, readEntry } from '../abi/entries.js'
import { quote } from '../errors.js'
import { isObject } from '../is-object.js'
import { type Descriptor, deploymentKey, type Format } from './descriptor.js'
import { type JsonObject, JsonReader } from './json-reader.js'
import { readFields } from './read-fields.js'

const MOST = { formats: 500, deployments: 5000, domainMembers: 16, keyCharacters: 4000, tupleDepth: 12 }

function readDeployment(reader: JsonReader, json: unknown, what: string): string {
  const { chainId, address } = reader.object(json, what)
  const id = reader.integer(chainId, `the chainId of ${what}`)
  if (id === undefined) throw reader.refuse(`${what} has no chainId`)
  if (typeof address !== 'string' || !isAddress(address, { strict: false }))
    throw reader.refuse(`${what} has no valid address`)
  return deploymentKey(id, address)
}

function readBinding(
  reader: JsonReader,
  binding: JsonObject,
): Pick<Descriptor, 'deployments' | 'domain' | 'domainSeparator'> {
  const listed = reader.list(binding.deployments, '"deployments"', MOST.deployments)
  const deployments = listed.map((each, index) => readDeployment(reader, each, `deployment ${index + 1}`))
  const domain = reader.object(binding.domain, '"domain"')
  if (Object.keys(domain).length > MOST.domainMembers) throw reader.refuse('"domain" has too many members')
  // A domain that names both is a deployment too.
  if (deployments.length === 0 && domain.chainId !== undefined && domain.verifyingContract !== undefined)
    deployments.push(readDeployment(reader, { chainId: domain.chainId, address: domain.verifyingContract }, '"domain"'))
  return {
    deployments: new Set(deployments),
    domain: Object.entries(domain).map(([name, value]) => [name, reader.constant(value, `${quote(name)} of "domain"`)]),
    domainSeparator: reader.text(binding.domainSeparator, '"domainSeparator"', 100)?.toLowerCase(),
  }
}

function readFormat(reader: JsonReader, key: string, json: unknown): Format {
  const [name = ''] = key.split('(')
  const what = quote(name)
  const { intent, interpolatedIntent, fields } = reader.object(json, `the format of ${what}`)
  const readIntent = (text: unknown): string | undefined => reader.text(text, `the intent of ${what}`, 200)
  const pairs = isObject(intent) && Object.entries(intent).map(([label, text]) => `${label}: ${readIntent(text)}`)
  return {
    intent: readIntent(pairs ? pairs.join(', ') : intent) || (readIntent(name) ?? ''),
    interpolatedIntent: reader.text(interpolatedIntent, `the interpolatedIntent of ${what}`, 400),
    fields: readFields(reader, fields, what),
  }
}

function depthOf(key: string): number {
  let [depth, deepest] = [0, 0]
  for (const character of key) {
    if (character === '(') deepest = Math.max(deepest, ++depth)
    if (character === ')') depth--
  }
  return deepest
}

function readCalls(reader: JsonReader, formats: [string, unknown][]): Descriptor['calls'] {
  const calls = new Map<Hex, Format & { entry: AbiEntry }>()
  for (const [key, json] of formats) {
    const entry = depthOf(key) <= MOST.tupleDepth ? readEntry(key.replace(/\s+/g, ' ')) : undefined
    if (entry?.kind !== 'function') throw reader.refuse(`${quote(key)} is not a function signature`)
    if (calls.has(entry.selector)) throw reader.refuse(`two formats have the selector ${entry.selector}`)
    calls.set(entry.selector, { ...readFormat(reader, key, json), entry })
  }
  return calls
}

function readToken(reader: JsonReader, json: unknown): Descriptor['token'] {
  const { ticker, decimals } = reader.object(json, '"token"')
  const symbol = reader.text(ticker, 'the ticker of "token"', 24)
  return symbol ? { symbol, decimals: reader.decimals(decimals, 'the decimals of "token"') } : undefined
}

/** Checks a descriptor whose includes are merged. `source` names it in a refusal. */
export function readDescriptor(json: JsonObject, source: string): Descriptor {
  const reader = new JsonReader(json, source)
  const { contract, eip712 } = reader.object(json.context, '"context"')
  const metadata = reader.object(json.metadata, '"metadata"')
  const formats = Object.entries(reader.object(reader.object(json.display, '"display"').formats, '"display.formats"'))
  if (formats.length === 0) throw reader.refuse('it has no "display.formats"')
  if (formats.length > MOST.formats) throw reader.refuse(`it has more than ${MOST.formats} formats`)
  if (formats.some(([key]) => key.length > MOST.keyCharacters))
    throw reader.refuse(`the key of a format has more than ${MOST.keyCharacters} characters`)
  if (!contract === !eip712) throw reader.refuse('its "context" must have either "contract" or "eip712"')
  return {
    owner: reader.text(metadata.owner, '"owner"', 60),
    token: readToken(reader, metadata.token),
    ...readBinding(reader, reader.object(contract ?? eip712, contract ? '"contract"' : '"eip712"')),
    calls: readCalls(reader, contract ? formats : []),
    messages: new Map(contract ? [] : formats.map(([key, format]) => [key, readFormat(reader, key, format)])),
  }
}
