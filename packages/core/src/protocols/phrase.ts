import type { Address } from 'viem'
import { looksLikeAddress } from '../formats/values.js'
import type { Asset } from '../safe/transfers.js'

type Part = string | { address: Address } | { asset: Asset; amount: bigint }

/** A sentence as data. Whoever shows it adds the names of its addresses, and the units of its amounts. */
export type Phrase = readonly Part[]

/** A template tag. A value that is an address is marked as one, and one that is a phrase is spliced in. */
export function phrase(texts: TemplateStringsArray, ...values: (Part | Phrase | bigint)[]): Phrase {
  return texts.flatMap((text, index): Part[] => {
    const value = values[index] ?? ''
    if (typeof value === 'string' && looksLikeAddress(value)) return [text, { address: value as Address }]
    return [text, typeof value === 'bigint' ? `${value}` : value].flat()
  })
}

export const listOf = (addresses: readonly Address[]): Phrase =>
  addresses.flatMap((address, index) => [index === 0 ? '' : ', ', { address }])

/** The tokens in whose units it has amounts. */
export const tokensIn = (parts: Phrase = []): Address[] =>
  parts.flatMap((part) =>
    typeof part === 'object' && 'asset' in part && part.asset.standard === 'erc20' ? [part.asset.token] : [],
  )

export const joined = (phrases: readonly Phrase[], separator: string): Phrase =>
  phrases.flatMap((each, index) => (index === 0 ? each : [separator, ...each]))
