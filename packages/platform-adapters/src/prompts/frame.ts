import type { TerminalPort } from '@safe-cli/core'
import { widthOf } from '@safe-cli/core/terminal'

const ESC = '\x1b'
const MOVE_OR_ERASE = new RegExp(`(\n|${ESC}\\[[?\\d]*[ABDGJKhl])`)
const STYLE = new RegExp(`${ESC}\\[[\\d;]*m`, 'g')

const up = (rows: number): string => (rows > 0 ? `${ESC}[${rows}A` : '')

/**
 * A prompt's lines on the screen. After a resize, clack finds its first line by wrapping the old ones at spaces. A
 * terminal wraps them at its edge, so clack would climb too far and erase the question, or the review above it.
 */
export class Frame {
  private lines = ['']
  private row = 0
  private isHeld = false

  constructor(private readonly terminal: TerminalPort) {}

  write(text: string): void {
    for (const piece of text.split(MOVE_OR_ERASE)) this.follow(piece)
    if (!this.isHeld) this.terminal.stderr.write(text)
  }

  /** Lets clack redraw these lines unseen, and then puts all of them in the place of the old ones. */
  resized(redraw: () => void): void {
    const { columns, rows } = this.terminal.size()
    const heightOf = (line: string): number => Math.max(Math.ceil(widthOf(line.replace(STYLE, '')) / columns), 1)
    const rowsAbove = this.lines.slice(0, this.row).reduce((sum, line) => sum + heightOf(line), 0)
    // What has left the screen cannot be drawn again.
    this.row = Math.max(this.row - this.lines.splice(0, this.lines.length - rows).length, 0)
    this.isHeld = true
    redraw()
    this.isHeld = false
    const back = up(this.lines.length - 1 - this.row)
    this.terminal.stderr.write(`\r${up(rowsAbove)}${ESC}[J${this.lines.join('\n')}${back}`)
  }

  /** Knows only what clack writes: whole lines, moves by rows, and erasing a line or all below. */
  private follow(piece: string): void {
    const action = MOVE_OR_ERASE.test(piece) ? piece.at(-1) : undefined
    const count = Number(piece.slice(2, -1))
    const top = Math.max(this.lines.length - this.terminal.size().rows, 0)
    if (action === undefined) this.lines[this.row] += piece
    else if (action === '\n') this.row++
    else if (action === 'A') this.row = Math.max(this.row - count, top)
    else if (action === 'B') this.row += count
    else if (action === 'K') this.lines[this.row] = ''
    else if (action === 'J') this.lines.length = this.row
    while (this.lines.length <= this.row) this.lines.push('')
  }
}
