import type { AbiParameter } from 'viem'
import type { MethodUse } from '../../abi/decode.js'
import { type AbiEntry, componentsOf } from '../../abi/entries.js'
import { findFunction } from '../../protocols/lookup.js'

const plainName = ({ name = '' }: AbiParameter): string => name.toLowerCase().replaceAll('_', '')

function namesInCommon(some: readonly AbiParameter[], others: readonly AbiParameter[]): AbiParameter[] {
  return some.map((parameter, index) => {
    const other = others[index] as AbiParameter
    const name = plainName(parameter) === plainName(other) ? parameter.name : ''
    if (!('components' in parameter)) return { ...parameter, name }
    return { ...parameter, name, components: namesInCommon(parameter.components, componentsOf(other)) }
  })
}

/**
 * Each function once, and none that every copy of this program knows. One method names every call with its selector,
 * so a parameter that two contracts name differently is left unnamed.
 */
export function methodsToCarry(uses: readonly MethodUse[]): AbiEntry[] {
  const bySignature = new Map<string, MethodUse>()
  for (const { entry, data } of uses) {
    const earlier = bySignature.get(entry.signature)?.entry
    const inputs = earlier ? namesInCommon(earlier.inputs, entry.inputs) : entry.inputs
    bySignature.set(entry.signature, { entry: { ...entry, inputs }, data })
  }
  return [...bySignature.values()].filter(({ data }) => !findFunction(data, undefined)).map(({ entry }) => entry)
}
