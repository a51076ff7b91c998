/// <reference path="./papaparse.d.ts" />
import Papa from 'papaparse'
import { badInput, SafeError } from '../errors.js'
import { MAX_CALLS } from '../safe/multisend.js'
import { plural } from '../view/layout.js'
import { normalise } from './file-claims.js'
import { withoutFence } from './text.js'

const DELIMITERS = [',', ';', '\t', '|']
const ROWS_BEFORE_HEADER = 50
/** Spreadsheets save their empty rows too. */
const MOST_ROWS = 1_100_000
const FORMULA = /^[\s'"]*[=+\-@＝＋－＠]|^[\t\r]/

export interface Row<Column extends string> {
  /** As a spreadsheet numbers it. */
  number: number
  cells: Partial<Record<Column, string>>
  /** Every cell, those of unknown columns included. */
  all: readonly string[]
}

export interface Table<Column extends string> {
  delimiter: string
  /** The header's cells, in lower case and without spaces or punctuation. */
  header: readonly string[]
  /** The header's cells as they are written. */
  titles: readonly string[]
  /** The rows above the header. */
  preamble: readonly (readonly string[])[]
  positions: Partial<Record<Column, number>>
  rows: Row<Column>[]
}

/** Trims what spreadsheets and copying leave round a value, `="…"` included. */
const clean = (cell: string): string =>
  cell
    .replace(/^[\s\u200b-\u200f]+/, '')
    .trimEnd()
    .replace(/[\u200b-\u200f]{1,9}$/, '')
    .replace(/^=?"([^"]*)"$/, '$1')

const ADDRESS = /0x[0-9a-f]{40}/i

/** A title may name a Safe. An address among several cells, or beside nothing but an amount, is a row. */
function looksLikeData(row: readonly string[]): boolean {
  const cells = row.map(clean).filter((cell) => cell !== '')
  if (cells.length > 2 && cells.some((cell) => ADDRESS.test(cell))) return true
  const words = cells.flatMap((cell) => cell.split(/[\s,;=|"]+|:(?!0x)/)).filter((word) => word !== '')
  const others = words.filter((word) => !ADDRESS.test(word) && !/\.eth$/i.test(word))
  return (
    others.length > 0 && others.length < words.length && others.every((word) => /^['+]?\.?\d[\d.'’e+-]*$/i.test(word))
  )
}

/**
 * Finds the header among the first rows, and with it the delimiter. `names` gives each column's spellings, the
 * preferred one first. Empty rows and repeats of the header are passed over.
 */
export function readTable<Column extends string>(
  text: string,
  source: string,
  names: Record<Column, readonly string[]>,
  required: readonly NoInfer<Column>[],
): Table<Column> {
  if (text.trim() === '') throw badInput(`${source} is empty.`, 'Check that it was saved whole.')
  const unixText = withoutFence(text).replace(/\r+\n?/g, '\n')
  const parse = (input: string, delimiter: string, preview: number) =>
    Papa.parse(input, { delimiter, newline: '\n', preview })
  const columns = Object.keys(names) as Column[]
  const known = new Set(columns.flatMap((column) => names[column]))
  const candidates = DELIMITERS.flatMap((delimiter) =>
    parse(unixText.slice(0, 100_000), delimiter, ROWS_BEFORE_HEADER).data.map((cells, index) => ({
      delimiter,
      index,
      header: cells.map(normalise),
    })),
  )
  const score = ({ header }: { header: string[] }): number => header.filter((name) => known.has(name)).length
  const best = candidates.reduce((leader, candidate) => (score(candidate) > score(leader) ? candidate : leader))
  const { delimiter, header } = best

  const positions: Table<Column>['positions'] = {}
  for (const column of columns) {
    const name = names[column].find((spelling) => header.includes(spelling))
    if (name && header.indexOf(name) !== header.lastIndexOf(name))
      throw badInput(`${source} has two "${name}" columns.`, 'Remove one of them.')
    if (name) positions[column] = header.indexOf(name)
  }
  const missing = required.filter((column) => positions[column] === undefined)
  if (missing.length > 0) {
    throw badInput(
      `${source} has no "${missing.join('" and no "')}" column.`,
      `It needs a header row, such as: ${columns.join(',')}`,
    )
  }

  const { data, errors } = parse(unixText, delimiter, MOST_ROWS + 1)
  const broken = errors.find(({ type }) => type === 'Quotes')
  if (broken)
    throw badInput(
      `Row ${(broken.row ?? 0) + 1} of ${source} has a stray or unclosed quote.`,
      'Correct it: it would swallow the rows after it.',
    )
  const rows: Row<Column>[] = []
  for (let index = best.index + 1; index < data.length; index++) {
    const all = (data[index] ?? []).map(clean)
    if (rows.length > MAX_CALLS || index === MOST_ROWS) break
    if (
      all.every((cell) => cell === '') ||
      (normalise(all[0] ?? '') === header[0] && all.map(normalise).join() === header.join())
    )
      continue
    const cells: Row<Column>['cells'] = {}
    for (const column of columns) cells[column] = all[positions[column] ?? -1]
    rows.push({ number: index + 1, cells, all })
  }
  if (rows.length > MAX_CALLS || data.length > MOST_ROWS)
    throw badInput(`${source} has more than ${plural(MAX_CALLS, 'row')}.`, 'Split it into several files.')
  if (rows.length === 0) throw badInput(`${source} has a header and no rows.`, 'Check that it was saved whole.')
  const above = data.slice(0, best.index)
  const stray = above.findIndex(looksLikeData)
  if (stray >= 0)
    throw badInput(
      `Row ${stray + 1} of ${source} looks like data, but is above the header.`,
      'Move the header to the top.',
    )
  const preamble = above.map((cells) => cells.map(clean))
  return { delimiter, header, titles: (data[best.index] ?? []).map(clean), preamble, positions, rows }
}

/** Collects a file's faults, so that one run reports them all. */
export class FileErrors {
  private readonly found: { order: number; message: string }[] = []

  constructor(
    private readonly source: string,
    private readonly noun: string,
  ) {}

  /** Keeps an error about the input, and throws any other on. */
  add(order: number, error: unknown): undefined {
    if (!(error instanceof SafeError) || error.code !== 'bad-input') throw error
    this.found.push({ order, message: `${this.noun} ${order}: ${error.message} ${error.hint}` })
    return undefined
  }

  attempt<T>(order: number, read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      return this.add(order, error)
    }
  }

  assertNone(): void {
    const messages = this.found.sort((a, b) => a.order - b.order).map(({ message }) => message)
    if (messages.length === 0) return
    const numbers = this.found.slice(0, 20).map(({ order }) => order)
    const summary =
      messages.length === 1
        ? `${this.source}, ${messages[0]?.replace(/^./, (first) => first.toLowerCase())}`
        : `${this.source} has ${plural(messages.length, `bad ${this.noun.toLowerCase()}`)}: ${numbers.join(', ')}${messages.length > 20 ? ', …' : ''}.`
    throw badInput(summary, 'Nothing in the file was used.', messages.length === 1 ? [] : messages)
  }
}

/** A cell that a spreadsheet would run as a formula gets an apostrophe, which makes it text. */
export const writeCsv = (rows: readonly (readonly string[])[]): string =>
  `${Papa.unparse(rows.map((cells) => cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell))))}\r\n`

export const withoutFormulaGuard = (cell: string): string =>
  cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell
