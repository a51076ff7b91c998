import type { AbiParameter, Hex } from 'viem'
import { readParameters } from '../abi/entries.js'
import { badInput } from '../errors.js'
import { isObject } from '../is-object.js'
import { parseJson } from './json.js'
import { withoutFence } from './text.js'
import { parseHex } from './values.js'

export interface CreationCode {
  code: Hex
  /** What its constructor takes. Absent if no ABI came with it. */
  inputs?: readonly AbiParameter[]
}

const GIVE = 'Give a Foundry, Hardhat or solc artifact, or a file of hex.'

function readCode(text: string, source: string): Hex {
  // jq prints a string in its quotes.
  const digits = text
    .replace(/\s+/g, '')
    .replace(/^"(.*)"$/, '$1')
    .replace(/^0x/i, '')
  if (/__.{36}__/.test(digits))
    throw badInput(`${source} needs a library that is not linked.`, 'Deploy the library, and compile with its address.')
  if (digits === '') throw badInput(`${source} has no creation code.`, 'An interface or abstract contract has none.')
  if (/[^0-9a-f]/i.test(digits)) throw badInput(`${source} is neither hex nor an artifact.`, GIVE)
  return parseHex(`0x${digits}`, source)
}

/** Of a bare ABI or an artifact. One that lists no constructor takes nothing. */
export function readConstructor(json: unknown, source: string): AbiParameter[] | undefined {
  const abi = isObject(json) ? json.abi : json
  if (!Array.isArray(abi)) return undefined
  const entry: unknown = abi.find((item: unknown) => isObject(item) && item.type === 'constructor')
  const inputs = readParameters(isObject(entry) ? (entry.inputs ?? []) : [])
  if (!inputs) throw badInput(`The constructor in ${source} has a type that cannot be read.`, 'Compile it again.')
  return inputs
}

/** Foundry has `bytecode.object`, Hardhat `bytecode`, solc `evm.bytecode.object` and Remix `data.bytecode.object`. */
function bytecodeIn(artifact: unknown): unknown {
  if (!isObject(artifact)) return undefined
  const { bytecode = bytecodeIn(artifact.evm ?? artifact.data) } = artifact
  return isObject(bytecode) ? bytecode.object : bytecode
}

export function readCreationCode(given: string, source: string): CreationCode {
  const text = withoutFence(given)
  if (!/^\s*[{[]/.test(text)) return { code: readCode(text, source) }
  const artifact = parseJson(text, source)
  const bytecode = bytecodeIn(artifact)
  if (typeof bytecode !== 'string') throw badInput(`${source} holds no creation code.`, GIVE)
  return { code: readCode(bytecode, source), inputs: readConstructor(artifact, source) }
}
