import { badInput, quote, type SafeError } from '../errors.js'
import { parseChainId } from './values.js'

// Files carry more columns and keys than are read. Most are notes. Some say what is to happen, and must be true.

/** What an extra column or key says of a payment or a call, to be held against the Safe, its chain and the token. */
export interface FileClaim {
  about: 'chain' | 'sender' | 'receiver' | 'asset' | 'standard' | 'decimals' | 'amount' | 'id'
  /** The column or key, as the file spells it. */
  field: string
  text: string
  /** Of an amount, as its column's title gives it. */
  unit?: string
}

/** The id of the known chain that has this id, name or prefix. */
export type ChainLookup = (text: string) => string | undefined

/** A column's or key's name without case, spaces or punctuation. A sign such as $ changes its meaning, and stays. */
export const normalise = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}\p{Sc}%]/gu, '')

// These match normalised names.
export const NOTE_FIELD = /^(note|memo|comment|description|remark|label|title|reason|purpose|reference|summary)/
export const CHAIN_FIELD =
  /^(?!(paid|is)?(on|off|cross|supply)chain$|social).*(chain|network)s?(id|name|prefix|shortname|slug)?$|^(netzwerk|réseau|red|rede|caip2|eip155)$/
export const SENDER_FIELD =
  /^(from|sender|payer|source|safe|gnosissafe|multisig|treasury|(pay|paid|send|sent)from)(safe|wallet|account)?(address|addr)?$/
export const ASSET_FIELD =
  /^(?!fee|gas|native).*(currency|symbol|ticker|asset|coin|token|denomination|denom|ccy)(name|code|address|addr)?$|^(pay|paid|payable)in$/
export const DECIMALS_FIELD = /^(token|asset|erc20)?(decimals?|decimalplaces)$/

/** What people write in a cell that does not apply. */
export const isPlaceholder = (text: string): boolean => /^(|[-–—]+|n\/a|none|null)$/i.test(text)

export const holdsAddress = (text: string): boolean => /^([\w-]+:)?0x[0-9a-f]{40}$/i.test(text)

export const contradiction = ({ field, text }: Pick<FileClaim, 'field' | 'text'>, fact: string): SafeError =>
  badInput(
    `${quote(field)} says ${quote(text)}, but ${fact}.`,
    'Correct the file. If this is only a remark, start its name with "note".',
  )

/** A chain by its id, in decimal, hex or CAIP-2, or by a name or prefix. `undefined` for an unknown name. */
export function chainIdIn({ field, text }: Pick<FileClaim, 'field' | 'text'>, lookUp: ChainLookup): string | undefined {
  const id = text.replace(/^eip155:/i, '')
  return /^(\d+(\.0)?|0x[0-9a-f]+)$/i.test(id) ? parseChainId(id, quote(field)) : lookUp(text)
}

/** The one chain that these fields name. Beside the id of a chain that is not known here, its name is taken on trust. */
export function agreedChainId(
  claims: readonly Pick<FileClaim, 'field' | 'text'>[],
  lookUp: ChainLookup,
): string | undefined {
  const named = claims.map((claim) => ({ ...claim, id: chainIdIn(claim, lookUp) }))
  const first = named.find(({ id }) => id !== undefined)
  for (const each of named) {
    if (first?.id === undefined)
      throw badInput(`${quote(each.field)} names no known chain: ${quote(each.text)}.`, 'Give the chain id.')
    const isOnTrust = each.id === undefined && lookUp(first.id) === undefined
    if (each.id !== first.id && !isOnTrust) throw contradiction(each, `${quote(first.field)} says ${quote(first.text)}`)
  }
  return first?.id
}
