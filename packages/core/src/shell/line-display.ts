import type { TerminalPort } from '../ports/terminal.js'
import { MARKS } from '../view/marks.js'
import { widthOf } from '../view/text.js'
import { cellsOf, type LineBuffer } from './line-buffer.js'

interface Layout {
  /** The last is empty when the text fills the row before it. */
  rows: string[]
  cursorRow: number
  cursorColumn: number
}

/** Wraps as a terminal does: a wide character that does not fit moves down whole. */
function layOut({ text, cursor }: LineBuffer, columns: number): Layout {
  const layout = { rows: [''], cursorRow: 0, cursorColumn: 0 }
  let [column, index] = [0, 0]
  for (const cell of [...cellsOf(text), '']) {
    const width = cell === '' ? 1 : widthOf(cell)
    if (column + width > columns) {
      layout.rows.push('')
      column = 0
    }
    if (index <= cursor) [layout.cursorRow, layout.cursorColumn] = [layout.rows.length - 1, column]
    layout.rows[layout.rows.length - 1] += cell
    column += width
    index += cell.length
  }
  return layout
}

const up = (rows: number): string => (rows > 0 ? `\x1b[${rows}A` : '')

/** Draws a prompt and a line over as many rows as they need, and knows how to take them off the screen again. */
export class LineDisplay {
  /** What is on the screen, prompt included. */
  private shown: LineBuffer | undefined
  private cursorRow = 0

  constructor(
    private readonly terminal: TerminalPort,
    private readonly color: boolean,
  ) {}

  draw(prompt: string, line: LineBuffer, { whole = false } = {}): void {
    const { columns, rows: height } = this.terminal.size()
    const full = { text: prompt + line.text, cursor: prompt.length + line.cursor }
    const { rows, cursorRow, cursorColumn } = layOut(full, columns)
    if (this.appends(full) && cursorRow === this.cursorRow) {
      this.terminal.stderr.write(full.text.slice(this.shown?.text.length))
      this.shown = full
      return
    }
    // The cursor cannot climb above the screen, so a taller line shows only the rows around it.
    const room = whole ? rows.length : Math.max(height - 1, 1)
    const first = Math.max(0, cursorRow - room + 1)
    const visible = rows.slice(first, first + room)
    const text = visible.join('')
    const head = first === 0 ? text.slice(0, prompt.length) : ''
    const painted = `${this.color ? `\x1b[1;32m${head}\x1b[0m` : head}${MARKS.input}${text.slice(head.length)}`
    // A terminal wraps only when one more character arrives.
    const wrap = visible.at(-1) === '' && visible.length > 1 ? ' ' : ''
    const place = `${up(visible.length - 1 - (cursorRow - first))}\r${cursorColumn > 0 ? `\x1b[${cursorColumn}C` : ''}`
    this.terminal.stderr.write(
      `${up(this.cursorRow)}\r\x1b[J${this.shown ? '' : MARKS.prompt}${painted}${wrap}${place}`,
    )
    this.shown = { text, cursor: full.cursor - rows.slice(0, first).join('').length }
    this.cursorRow = cursorRow - first
  }

  private appends({ text, cursor }: LineBuffer): boolean {
    const { shown } = this
    return (
      shown !== undefined &&
      shown.cursor === shown.text.length &&
      cursor === text.length &&
      text.length > shown.text.length &&
      text.startsWith(shown.text)
    )
  }

  /** Call before drawing again after the width has changed. */
  resized(): void {
    if (!this.shown || this.terminal.keepsCursorRowsOnResize) return
    this.cursorRow = layOut(this.shown, this.terminal.size().columns).cursorRow
  }

  /** Leaves the line on the screen, and moves below it. */
  leave(prompt: string, text: string, suffix = ''): void {
    this.draw(prompt, { text, cursor: text.length }, { whole: true })
    this.terminal.stderr.write(`${suffix}\n`)
    this.forget()
  }

  forget(): void {
    this.shown = undefined
    this.cursorRow = 0
  }
}
