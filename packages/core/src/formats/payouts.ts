import { badInput, quote } from '../errors.js'
import { type FileErrors, type Row, readTable, type Table } from './csv.js'
import type { FileClaim } from './file-claims.js'
import { amountWithUnit, claimsAbove, claimsIn, type ExtraColumn, extraColumns } from './payout-columns.js'

const COLUMNS = {
  token_type: ['tokentype'],
  token_address: ['tokenaddress', 'token'],
  receiver: ['receiver', 'recipient', 'address'],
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

/** A row of a CSV Airdrop file, or of a plain list. Names and decimals are still to be looked up. */
export interface Payout {
  row: number
  /** `undefined` when the file does not say. */
  kind: 'coin' | 'erc20' | 'nft' | undefined
  token?: string
  receiver: string
  /** In whole tokens, with a decimal point and no separators. */
  amount?: string
  id?: string
  /** What the rest of the file says of this row. */
  claims: FileClaim[]
  /** Whether `--token` must name its asset, may name one in place of the coin, or has to agree with the row. */
  tokenFlag: 'required' | 'optional' | 'checked'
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

export function pointMayGroupIn(amounts: readonly string[], hasSemicolons: boolean): boolean {
  const shows = (mark: string): boolean =>
    amounts.some((amount) => new RegExp(`${mark}(\\d{1,2}|\\d{4,})$|^0${mark}`).test(amount))
  return shows(',') || (hasSemicolons && !shows('\\.'))
}

/** Only CSV Airdrop's format, which has a receiver and not an address, means the coin by naming no token. */
function tokenFlagFor(
  namesAsset: boolean,
  { header, positions }: Pick<Table<Column>, 'header' | 'positions'>,
): Payout['tokenFlag'] {
  if (namesAsset) return 'checked'
  if (header[positions.receiver ?? -1] === 'address') return 'required'
  return positions.token_address === undefined ? 'optional' : 'checked'
}

function readRow(
  { number, cells, all }: Row<Column>,
  { header, titles, positions, delimiter }: Table<Column>,
  pointMayGroup: boolean,
): Payout {
  const { token_type: type = '', token_address: token = '', receiver = '', id = '' } = cells
  const amount = all[positions.amount ?? -1] ?? ''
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
  if (kind === 'coin' && /0x|\./i.test(token) && !/^0x0{40}$/.test(token))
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
  const field = titles[positions.token_address ?? -1] ?? ''
  const claims: FileClaim[] = kind === 'coin' && token !== '' ? [{ about: 'asset', field, text: token }] : []
  return {
    ...{ row: number, kind, receiver, id: id || undefined, claims },
    tokenFlag: tokenFlagFor(kind !== undefined || token !== '', { header, positions }),
    token: kind === 'coin' ? undefined : token || undefined,
    amount: amount === '' ? undefined : plainNumber(amount, pointMayGroup),
  }
}

/** With a misspelt header, every row would pay the native coin instead. */
function assertNoTokenIsMissed(table: Table<Column>, extras: readonly ExtraColumn[], source: string): void {
  const { positions, header, rows } = table
  if (positions.token_address !== undefined) return
  const understood = [...Object.values(positions), ...extras.map(({ position }) => position)]
  const holdsAddresses = (index: number): boolean => rows.some(({ all }) => /^0x[0-9a-f]{40}$/i.test(all[index] ?? ''))
  const isChecked = (index: number): boolean =>
    extras.some(({ position, about }) => position === index && ['asset', 'sender', 'receiver'].includes(about))
  const suspect = header.find((name, index) => {
    if (Object.values(positions).includes(index) || isChecked(index)) return false
    return (
      holdsAddresses(index) ||
      (!understood.includes(index) && /tok|asset|contract|currency|coin|symbol|addr/.test(name))
    )
  })
  if (suspect !== undefined)
    throw badInput(
      `${source} has no "token_address" column, but has ${quote(suspect)}.`,
      'Name the column token_address. Leave its cells empty for the native coin.',
    )
}

export function readPayouts(text: string, source: string, errors: FileErrors): Payout[] {
  const table = readTable(text, source, COLUMNS, ['receiver'])
  const { positions, titles, rows, delimiter } = table
  const ofEveryRow = claimsAbove(table)
  const lacksAmount = positions.amount === undefined && rows.some(({ cells }) => !cells.id)
  const withUnit = lacksAmount ? amountWithUnit(table, source) : undefined
  if (withUnit) {
    positions.amount = withUnit.position
    ofEveryRow.push({ about: 'asset', field: titles[withUnit.position] ?? '', text: withUnit.unit })
  }
  if (positions.amount === undefined && positions.id === undefined)
    throw badInput(`${source} has no "amount" column.`, `It needs a header row, such as: ${Object.keys(COLUMNS)}`)
  const extras = extraColumns(table)
  assertNoTokenIsMissed(table, extras, source)

  const amounts = rows.map(({ all }) => all[positions.amount ?? -1] ?? '')
  const pointMayGroup = pointMayGroupIn(amounts, delimiter === ';')
  function read(row: Row<Column>): Payout {
    const payout = readRow(row, table, pointMayGroup)
    const own = claimsIn(row, extras)
    return { ...payout, claims: [...payout.claims, ...ofEveryRow, ...own] }
  }
  return rows.flatMap((row) => errors.attempt(row.number, () => read(row)) ?? [])
}
