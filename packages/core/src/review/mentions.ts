import { type Address, type Hex, maxUint256 } from 'viem'
import { withChecksum } from '../abi/checksum.js'
import { type Action, isCoinTransfer, tokenOf } from '../protocols/actions.js'
import type { ExplainedCall } from './decode/explain.js'
import { isOnlyProposersWord } from './decode/unverified-names.js'

/** The addresses in values whose meaning is unknown, and the bytes in which more may be packed. */
export interface Mentions {
  addresses: Address[]
  data: Hex[]
}

export const ADDRESS_DIGITS = 40
const WORD_DIGITS = 64
const PADDING = '0'.repeat(WORD_DIGITS - ADDRESS_DIGITS)
/** Nobody can make an address that starts so: it is an amount. */
const SMALL_NUMBER = '0'.repeat(20)

export const addressFrom = (digits: string): Address => withChecksum(`0x${digits.toLowerCase()}`)

/** Any 20 bytes behind 12 of padding. Those that start with a zero byte could start anywhere, so must end a word. */
function paddedAddressesIn(data: Hex): Address[] {
  const addresses: Address[] = []
  for (let at = 2 + PADDING.length; at + ADDRESS_DIGITS <= data.length; at += 2) {
    const endsWord = (data.length - at - ADDRESS_DIGITS) % WORD_DIGITS === 0
    if (data.startsWith('00', at) && (!endsWord || data.startsWith(SMALL_NUMBER, at))) continue
    if (data.startsWith(PADDING, at - PADDING.length)) addresses.push(addressFrom(data.slice(at, at + ADDRESS_DIGITS)))
  }
  return addresses
}

function leavesOf(value: unknown): unknown[] {
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(leavesOf) : [value]
}

/** Of typed data. An address may also be given as a number, in bytes, or inside a text. */
export function mentionsIn(value: unknown): Mentions {
  const written: Address[] = []
  const data: Hex[] = []
  for (const leaf of leavesOf(value)) {
    if (typeof leaf === 'bigint' && leaf > 0n && leaf <= maxUint256)
      data.push(`0x${leaf.toString(16).padStart(WORD_DIGITS, '0')}`)
    if (typeof leaf !== 'string') continue
    if (leaf.length > 2 + ADDRESS_DIGITS && /^0x[0-9a-f]*$/i.test(leaf)) data.push(leaf.toLowerCase() as Hex)
    else for (const [text] of leaf.matchAll(/0x[0-9a-f]{40}\b/gi)) written.push(addressFrom(text.slice(2)))
  }
  return { addresses: [...written, ...data.flatMap(paddedAddressesIn)], data }
}

/** Of a call's data, unless its actions or the calls inside it say all that it does. */
export function mentionsInCall(call: ExplainedCall): Mentions {
  const { innerCount, actions, decoding, unknown, problem, data } = call
  const hasMeaning = innerCount > 0 || !actions.every(isCoinTransfer)
  if (hasMeaning && decoding?.exact && !unknown && !problem) return { addresses: [], data: [] }
  const bytes = data.toLowerCase() as Hex
  // More addresses make a lookalike likelier to be chance, so the proposer's choice of types must not add any.
  const args = isOnlyProposersWord(call) ? [] : decoding?.args
  return { addresses: [...mentionsIn(args).addresses, ...paddedAddressesIn(bytes)], data: [bytes] }
}

/** The tokens that an action moves, approves or names an amount of. */
export function tokensOf(action: Action): Address[] {
  const parts = 'sentence' in action ? (action.sentence ?? []) : []
  const assets = parts.flatMap((part) => (typeof part === 'object' && 'asset' in part ? [part.asset] : []))
  const named = assets.flatMap((asset) => (asset.standard === 'coin' ? [] : [asset.token]))
  const own = tokenOf(action)
  return own ? [own, ...named] : named
}
