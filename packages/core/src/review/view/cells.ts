import { dim, type Inline, type Line, plain, spansOf, widthOf } from '../../view/text.js'

/** What is left of 80 columns inside a section. A narrower screen wraps the rows again. */
const ROW_WIDTH = 78
const GAP = '  '

/** One argument of a call, in words. */
export interface Cell {
  /** With its colon, if it has one. */
  label: string
  text: string
  /** The whole value, where the text leaves some of it out. */
  whole?: string
}

export const isSameCell = (a: Cell, b: Cell | undefined): boolean =>
  a.label === b?.label && (a.whole ?? a.text) === (b.whole ?? b.text)

export const cellItem = ({ label, text }: Cell): Inline => [dim(`${label} `), text]

/** Sets short items side by side, the first row after `lead` and the others under it. No item is split to fill a row. */
export function packed(lead: string, items: readonly Inline[], width = ROW_WIDTH): Line[] {
  const hang = ' '.repeat(Math.max(lead.length, 2))
  const rows: { prefix: string; body: Inline }[] = []
  let used = 0
  for (const item of items) {
    const [row, needed] = [rows.at(-1), widthOf(plain(item))]
    if (row && used + GAP.length + needed <= width) {
      row.body = [...spansOf(row.body), GAP, ...spansOf(item)]
      used += GAP.length + needed
    } else {
      const prefix = row ? hang : lead
      rows.push({ prefix, body: item })
      used = prefix.length + needed
    }
  }
  return rows
}

/** The same for what is set in by `columns`. */
export const widthInside = (columns: number): number => ROW_WIDTH - columns
