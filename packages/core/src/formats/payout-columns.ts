import { badInput, quote } from '../errors.js'
import type { Row, Table } from './csv.js'
import {
  ASSET_FIELD,
  CHAIN_FIELD,
  DECIMALS_FIELD,
  type FileClaim,
  holdsAddress,
  isPlaceholder,
  NOTE_FIELD,
  normalise,
  SENDER_FIELD,
} from './file-claims.js'

const FIAT = /^(usd|eur|gbp|chf|jpy|cny|cad|aud|sgd|inr|brl|krw|fiat|dollars?|euros?|cents?|[a-z]{0,3}\p{Sc}|%)$/iu
const SUBUNIT = /^(g?wei|raw|(base|raw|atomic|smallest)[\s_-]?units?|k|m|thousands|millions)$/i
const COMMON_SYMBOL = /^(w?eth|ether|w?btc|usd[ct](\.e)?|usd[se]|w?x?dai|eur[ce]|gho|pyusd|matic|pol|bnb|avax)$/i
const TOKEN_STANDARD = /^(native|nft|erc[\s_-]?(20|721|1155))$/i

export const namesMoney = (text: string): boolean => FIAT.test(text) || COMMON_SYMBOL.test(text)
const isNumber = (text: string): boolean => /^[\d\s.,'+-]+(e[+-]?\d+)?$/i.test(text)
const isTicker = (text: string): boolean =>
  /^\$?[a-z]{0,2}[A-Z]{2,6}$/.test(text) &&
  !/^(native|nft|crypto|fiat|coin|token|stable|yes|no|true|false)$/i.test(text)
/** Such a column may give the asset, or only its kind, so just the cells that look like symbols count. */
const MAY_NAME_ASSET = /(currency|asset|coin|token|crypto)(type|kind)$|^(crypto|currencies|(pay|paid)(with|using))$/
const isAnything = (): boolean => true

export interface ExtraColumn {
  position: number
  field: string
  about: FileClaim['about'] | 'call'
  unit?: string
  /** A column such as "method" or "type" may be about something else altogether, which its cells show. */
  speaks(text: string): boolean
}

/** The first rule whose name fits is the column's. */
const RULES: [name: RegExp, about: ExtraColumn['about'], speaks: ExtraColumn['speaks']][] = [
  [CHAIN_FIELD, 'chain', isAnything],
  [SENDER_FIELD, 'sender', isAnything],
  [DECIMALS_FIELD, 'decimals', isAnything],
  [/^(token|nft)id$/, 'id', isAnything],
  [ASSET_FIELD, 'asset', isAnything],
  [/^(token|asset|nft|erc20)?(contract|collection|erc20)(address|addr)?$|^(asset|coin)id$/, 'asset', holdsAddress],
  [/^(amount|value)?units?$/, 'asset', (text) => namesMoney(text) || SUBUNIT.test(text) || /^[A-Z]{3,6}$/.test(text)],
  [/(type|kind|standard)$/, 'standard', (text) => TOKEN_STANDARD.test(text)],
  [/^(to|receiver|recipient|payee|beneficiary|destination|wallet)(wallet)?(address|addr)?$/, 'receiver', holdsAddress],
  [/^(token)?(amount|value)$/, 'amount', isNumber],
  [
    /^(call|tx|hex|input)?(data|input)$|^(payload|selector)$/,
    'call',
    (text) => /^0x.|^[0-9a-f]{8}([0-9a-f]{64})+$/i.test(text),
  ],
  [/^(params|parameters|args|arguments|abi|contractinputsvalues)$/, 'call', (text) => text !== '[]'],
  [/^(contract)?(method|function|signature|action)(name|signature)?$/, 'call', namesOtherFunction],
  [/^(operation|op|calltype)$/, 'call', (text) => /^(1|delegate[\s_-]?call)$/i.test(text) || namesOtherFunction(text)],
  [/^(is|use)?delegatecall$/, 'call', (text) => !/^(0|false|no)$/i.test(text)],
]

/** A payout is a transfer. "Bank transfer" and "Engineer" name no function at all. */
export function namesOtherFunction(text: string): boolean {
  if (/^(transfer|safeTransferFrom)(\(.*\))?$/.test(text)) return false
  return /^\w+\(.*\)$|^[a-z]+[A-Z]\w+$/.test(text) || /^(approve|mint|burn|deposit|withdraw|stake|swap)$/i.test(text)
}

/** The unit in a title such as "Amount (ETH)", "value_in_wei" or "$ amount". */
function unitIn(title: string): string | undefined {
  const words = title
    .slice(0, 100)
    .replace(/^(amount|value)(in(?=[A-Z]))?|(amount|value)$/i, ' $1$3 ')
    .split(/[\s_()[\],:/-]+/)
    .filter((word) => word !== '' && word.toLowerCase() !== 'in')
  const others = words.filter((word) => !/^(amount|value)$/i.test(word))
  return words.length === 2 && others.length === 1 ? others[0] : undefined
}

function mayBeSymbol(unit: string): boolean {
  if (FIAT.test(unit) || SUBUNIT.test(unit)) return false
  return !/^(s|due|net|gross|total|paid|owed|tokens?|payment|payout)$/i.test(unit)
}

/** In a file with no plain "amount", the one column whose title gives the amount with a unit. */
export function amountWithUnit(
  { titles }: Table<string>,
  source: string,
): { position: number; unit: string } | undefined {
  const columns = titles.flatMap((title, position) => {
    const unit = unitIn(title)
    return unit === undefined ? [] : [{ position, unit, title }]
  })
  const [only, another] = columns.filter(({ unit }) => mayBeSymbol(unit))
  if (only && !another) return only
  const unread = another ?? columns[0]
  if (!unread) return undefined
  throw badInput(
    `${source} has no "amount" column, but has ${quote(unread.title)}.`,
    'Nothing is converted. Give whole tokens, in a column named amount.',
  )
}

function columnNamed(field: string, position: number): ExtraColumn | undefined {
  const name = normalise(field)
  // "Currency (symbol)" is a currency, and so is "Currency (optional)".
  const spellings = [name, normalise(field.replace(/[([].*/s, ''))]
  const unit = unitIn(field)
  if (unit !== undefined && name !== 'tokenamount') return { position, field, about: 'amount', unit, speaks: isNumber }
  const rule = RULES.find(([pattern]) => spellings.some((spelling) => pattern.test(spelling)))
  return rule && { position, field, about: rule[1], speaks: rule[2] }
}

/** Whatever its title and language, a column that is mostly symbols gives the currency. */
function columnsOfSymbols(rows: readonly Row<string>[]): Set<number> {
  const leads = new Map<number, number>()
  for (const { all } of rows) {
    for (const [position, text] of all.entries())
      if (!isPlaceholder(text)) leads.set(position, (leads.get(position) ?? 0) + (namesMoney(text) ? 1 : -1))
  }
  return new Set([...leads].filter(([, lead]) => lead >= 0).map(([position]) => position))
}

/** The columns that are not read, and yet say something of the payment. */
export function extraColumns({ titles, header, positions, rows }: Table<string>): ExtraColumn[] {
  const used = Object.values(positions)
  const unread = new Set(header.filter((_, position) => !used.includes(position)))
  const ofSymbols = unread.size > 0 ? columnsOfSymbols(rows) : new Set()
  return titles.flatMap((title, position): ExtraColumn[] => {
    const name = header[position] ?? ''
    if (used.includes(position) || NOTE_FIELD.test(name) || /^(fee|gas|native)/.test(name)) return []
    // "Invoice currency" is that of "Invoice amount", not of the payment.
    const prefix = /^(invoice|fiat|local|original|price)currency$/.exec(name)?.[1]
    if (prefix && ['', 'amount', 'value', 'total'].some((ending) => unread.has(prefix + ending))) return []
    const field = title || `column ${position + 1}`
    const named = columnNamed(field, position)
    if (MAY_NAME_ASSET.test(name)) {
      const speaks = (text: string): boolean => isTicker(text) || namesMoney(text)
      const tickers: ExtraColumn = { position, field, about: 'asset', speaks }
      return named ? [named, tickers] : [tickers]
    }
    if (ofSymbols.has(position) && named?.about !== 'chain') {
      const symbols: ExtraColumn = { position, field, about: 'asset', speaks: named ? namesMoney : isAnything }
      return named ? [named, symbols] : [symbols]
    }
    // With no amount, one of each NFT is sent.
    if (/^(quantity|qty|count)$/.test(name) && positions.amount === undefined)
      return [{ position, field, about: 'amount', speaks: isNumber }]
    return named ? [named] : []
  })
}

/** Lines above the header such as "Network: Polygon", which speak for every row. */
export function claimsAbove({ preamble }: Table<string>): FileClaim[] {
  return preamble.flatMap((cells) => {
    const parts = cells.flatMap((cell) => cell.split(/:(?:\s+|$)/)).filter((part) => part !== '')
    const [field = '', text = ''] = parts
    const column = parts.length === 2 ? columnNamed(field.replace(/^#\s*/, ''), 0) : undefined
    if (!column?.speaks(text) || isPlaceholder(text)) return []
    const { about } = column
    return about === 'chain' || about === 'asset' || about === 'sender' ? [{ about, field, text }] : []
  })
}

export function claimsIn({ all }: Row<string>, columns: readonly ExtraColumn[]): FileClaim[] {
  return columns.flatMap(({ position, field, about, unit, speaks }) => {
    const text = all[position] ?? ''
    if (isPlaceholder(text) || !speaks(text)) return []
    if (about === 'call')
      throw badInput(
        `${quote(field)} describes a call, and a payout makes only transfers: ${quote(text)}.`,
        'Give calls in a Transaction Builder file.',
      )
    return [{ about, field, text, unit }]
  })
}
