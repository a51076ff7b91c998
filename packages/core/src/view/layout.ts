import { formatAmount } from './amounts.js'
import { asPrefixedLine, cyan, dim, green, type Inline, type Line, plain, spansOf, widthOf } from './text.js'

export type Field = readonly [label: string, ...values: (Inline | undefined)[]]

/** Labels in one column and values in another. A field without a value is left out. */
export function fields(rows: readonly Field[]): Line[] {
  const present = rows
    .map(([label, ...values]) => ({ label, values: values.filter((value) => value !== undefined) }))
    .filter(({ values }) => values.length > 0)
  const width = present.reduce((widest, { label }) => Math.max(widest, label.length), 0) + 2
  return present.flatMap(({ label, values }) =>
    values.map((body, index) => ({ prefix: dim((index === 0 ? label : '').padEnd(width)), body })),
  )
}

export function table(header: readonly string[], rows: readonly (readonly Inline[])[]): Line[] {
  const all = [header.map(dim), ...rows]
  const widths = header.map((_, column) =>
    all.reduce((widest, row) => Math.max(widest, widthOf(plain(row[column] ?? ''))), 0),
  )
  const tableWidth = widths.reduce((sum, width) => sum + width + 2, -2)
  return all.map((row) => ({
    prefix: '',
    unbroken: true,
    tableWidth,
    hang: 2,
    body: row.flatMap((cell, column) => [
      ...spansOf(cell),
      ' '.repeat((widths[column] ?? 0) - widthOf(plain(cell)) + 2),
    ]),
  }))
}

export const indent = (lines: readonly Line[], by = 2): Line[] =>
  lines.map(asPrefixedLine).map((line) => ({ ...line, prefix: [' '.repeat(by), ...spansOf(line.prefix)] }))

export const done = (body: Inline): Line => ({ prefix: green('✓ '), body })

export const unbroken = (body: Inline): Line => ({ prefix: '', body, unbroken: true })

/** A command for the user to run next. */
export const nextStep = (command: string, label = 'Next'): Line => ({
  prefix: dim(`${label}: `),
  body: cyan(`safe ${command}`),
  unbroken: true,
})

/** A word as a shell would need it typed. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`

/** Calldata as its selector, then a 32-byte word a line. */
export function hexLines(data: string): string[] {
  const head = (data.length - 2) % 64 === 8 ? 10 : 66
  return [data.slice(0, head), ...(data.slice(head).match(/.{1,64}/g) ?? [])]
}

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${formatAmount(BigInt(count), 0)} ${count === 1 ? noun : many}`

export const shortHash = (hash: string): string => hash.slice(0, 10)
