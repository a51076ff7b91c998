import type { AbiParameter, Hex } from 'viem'
import { type Decoding, decodeCall } from '../../abi/decode.js'
import { type AbiEntry, componentsOf } from '../../abi/entries.js'
import type { SignatureTable } from '../../abi/signature-table.js'

// The last resort, for a call that no built-in function, `--abi` or look-up names.

export interface UnverifiedName {
  decoding: Decoding
  abiSource: string
  namedBy: 'table' | 'proposer'
  /** The table's reading, where the proposer gives the same signature with names of their own. */
  tableDecoding?: Decoding
}

const BY_TABLE = { abiSource: 'signature table (guess)', namedBy: 'table' } as const
const BY_PROPOSER = { abiSource: 'proposer', namedBy: 'proposer' } as const

const hasName = (parameter: AbiParameter): boolean => Boolean(parameter.name) || componentsOf(parameter).some(hasName)
const givesOnlyTypes = ({ inputs }: AbiEntry): boolean => inputs.length > 0 && !inputs.some(hasName)

export function unverifiedName(
  data: Hex,
  methods: readonly AbiEntry[],
  table: SignatureTable | undefined,
): UnverifiedName | undefined {
  const selector = data.slice(0, 10) as Hex
  const listed = table?.(selector)
  const carried = methods.find((method) => method.selector === selector)
  // A selector can be ground, so another signature for a listed one is not shown even where only it fits.
  const entry = listed ?? carried
  const decoding = entry && decodeCall([entry], data)
  if (!decoding?.exact) return undefined
  if (!listed) return { ...BY_PROPOSER, decoding }
  if (carried?.signature !== listed.signature || givesOnlyTypes(carried)) return { ...BY_TABLE, decoding }
  return { ...BY_PROPOSER, decoding: { ...decoding, entry: carried }, tableDecoding: decoding }
}

/** Such a call is checked as if it had no name, and its name can only add to that. */
export const isOnlyProposersWord = ({ namedBy, tableDecoding }: Partial<UnverifiedName>): boolean =>
  namedBy === 'proposer' && !tableDecoding
