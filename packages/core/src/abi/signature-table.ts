import type { Hex } from 'viem'
import type { AbiEntry } from './entries.js'
import { readMethod } from './method-text.js'

/** The well-known function that has this selector. Any contract may give the selector another meaning. */
export type SignatureTable = (selector: Hex) => AbiEntry | undefined

/** An entry is parsed and hashed only when it is asked for. */
export async function loadSignatureTable(): Promise<SignatureTable> {
  const { signatures } = await import('../generated/signatures.js')
  const parsed = new Map<Hex, AbiEntry | undefined>()
  return (selector) => {
    if (!parsed.has(selector)) parsed.set(selector, readMethod(signatures[selector]))
    return parsed.get(selector)
  }
}
