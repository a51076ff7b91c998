import { type AbiEntry, readEntry } from '../abi/entries.js'
import { badInput } from '../errors.js'
import { isObject } from '../is-object.js'
import { parseJson } from './json.js'

/** Takes a bare ABI, a Foundry or Hardhat artifact, or an explorer's reply. Entries of no use here are passed over. */
export function readAbi(json: unknown, source: string): AbiEntry[] {
  const inner = isObject(json)
    ? (json.abi ?? json.result ?? (isObject(json.output) ? json.output.abi : undefined))
    : json
  const list = typeof inner === 'string' ? parseJson(inner, source) : inner
  if (!Array.isArray(list))
    throw badInput(`${source} holds no ABI.`, 'Give a JSON ABI, or a Foundry or Hardhat artifact.')
  return list.flatMap((item: unknown) => readEntry(item) ?? [])
}
