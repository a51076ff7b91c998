import { badInput, quote } from '../errors.js'
import { type Faults, type Row, readTable, type Table } from './csv.js'

const COLUMNS = {
  token_type: ['tokentype'],
  token_address: ['tokenaddress', 'token'],
  receiver: ['receiver', 'recipient'],
  amount: ['amount', 'value'],
  id: ['id', 'tokenid'],
}
type Column = keyof typeof COLUMNS

const KINDS = new Map<string, Payout['kind']>([
  ['', undefined],
  ['native', 'coin'],
  ['erc20', 'erc20'],
  ['nft', 'nft'],
  ['erc721', 'nft'],
  ['erc1155', 'nft'],
])

/** A row of a CSV Airdrop file. Names and decimals are still to be looked up. */
export interface Payout {
  row: number
  /** `undefined` when the file does not say. */
  kind: 'coin' | 'erc20' | 'nft' | undefined
  token?: string
  receiver: string
  /** In whole tokens, with a decimal point and no separators. */
  amount?: string
  id?: string
}

/** `pointMayGroup` is for files from places where 1.000 is a thousand. */
export function plainNumber(cell: string, pointMayGroup: boolean): string {
  const text = cell.replace(/^['+]/, '')
  if (/^[1-9]\d{0,2},\d{3}$/.test(text) || (pointMayGroup && /^[1-9]\d{0,2}\.\d{3}$/.test(text))) {
    throw badInput(
      `The amount ${quote(cell)} is ambiguous.`,
      `Write ${text.replace(/\D/, '')} for thousands, or ${text}0 for a fraction.`,
    )
  }
  const [, whole, separator, point, fraction] =
    /^([1-9]\d{0,2}(?:([,.'’\s])\d{3})(?:\2\d{3})*)(?:([.,])(\d+))?$/.exec(text.slice(0, 300)) ?? []
  const isLonePoint = separator === '.' && !point && whole?.split('.').length === 2
  if (whole && separator !== point && !isLonePoint)
    return `${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}`
  return /^\d*,\d+(e[+-]?\d+)?$/i.test(text) ? text.replace(',', '.') : text
}

function readRow(
  { number, cells, all }: Row<Column>,
  { header, positions, delimiter }: Table<Column>,
  pointMayGroup: boolean,
): Payout {
  const { token_type: type = '', token_address: token = '', receiver = '', amount = '', id = '' } = cells
  const name = type.toLowerCase().replace(/[\s_-]/g, '')
  const kind = KINDS.get(name)
  // An unquoted 1,500 falls into two cells, and would pay 1.
  const next = all[(positions.amount ?? Number.NaN) + 1] ?? ''
  const maySpill = delimiter === ',' && /^\d+(\.\d+)?$/.test(next) && kind !== 'nft'
  const overflow = all.slice(header.length)
  if (overflow.some(Boolean) || (maySpill && (overflow.length > 0 || header[(positions.amount ?? 0) + 1] === ''))) {
    throw badInput('It has more cells than the header.', 'If its amount has a comma, write it without.')
  }
  if (!KINDS.has(name)) throw badInput(`The token_type ${quote(type)} is unknown.`, 'Use native, erc20 or nft.')
  if (receiver === '') throw badInput('The receiver is missing.', 'Fill it in, or delete the row.')
  if (token === '' && kind && kind !== 'coin')
    throw badInput('The token_address is missing.', 'For the native coin, set token_type to native.')
  if (token !== '' && kind === 'coin' && !/^0x0{40}$/.test(token))
    throw badInput('It is marked native, but has a token_address.', 'Remove one of the two.')
  if (kind === 'nft' && !/^\d+$/.test(id))
    throw badInput(
      `The id is ${id === '' ? 'missing' : `not in plain digits: ${quote(id)}`}.`,
      'Format the column as text, so that no digit is lost.',
    )
  if (kind !== 'nft' && id !== '')
    throw badInput(
      `It has the id ${quote(id)}, but is not marked as an NFT.`,
      'Set token_type to nft, or check the amount for a comma.',
    )
  if (kind !== 'nft' && amount === '') throw badInput('The amount is missing.', 'Fill it in, or delete the row.')
  return {
    ...{ row: number, kind, receiver, id: id || undefined },
    token: kind === 'coin' ? undefined : token || undefined,
    amount: amount === '' ? undefined : plainNumber(amount, pointMayGroup),
  }
}

export function readPayouts(text: string, source: string, faults: Faults): Payout[] {
  const table = readTable(text, source, COLUMNS, ['receiver'])
  const { positions, header, rows, delimiter } = table
  if (positions.amount === undefined && positions.id === undefined)
    throw badInput(`${source} has no "amount" column.`, `It needs a header row, such as: ${Object.keys(COLUMNS)}`)
  const used = Object.values(positions)
  // With a misspelt header, every row would pay the native coin instead.
  const mayNameToken = (name: string, index: number): boolean =>
    !used.includes(index) &&
    (/tok|asset|contract|currency|coin|symbol|addr/.test(name) ||
      rows.some(({ all }) => /^0x[0-9a-f]{40}$/i.test(all[index] ?? '')))
  if (positions.token_address === undefined && header.some(mayNameToken)) {
    throw badInput(
      `${source} has no "token_address" column, but has ${quote(header.find(mayNameToken) ?? '')}.`,
      'Name the column token_address. Leave its cells empty for the native coin.',
    )
  }
  const amounts = rows.map(({ cells }) => cells.amount ?? '')
  const shows = (mark: string): boolean =>
    amounts.some((amount) => new RegExp(`${mark}(\\d{1,2}|\\d{4,})$|^0${mark}`).test(amount))
  const pointMayGroup = shows(',') || (delimiter === ';' && !shows('\\.'))
  return rows.flatMap((row) => faults.attempt(row.number, () => readRow(row, table, pointMayGroup)) ?? [])
}
