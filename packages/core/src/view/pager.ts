import { cancelled } from '../errors.js'
import type { TerminalPort } from '../ports/terminal.js'
import { untilCancelled } from '../waiting.js'
import { dim, render, widthOf } from './text.js'

const CTRL_C = '\x03'
const CLEAR_ROW = '\r\x1b[K'
const COLOURS = new RegExp(`${'\x1b'}\\[[\\d;]*m`, 'g')

type Step = 'page' | 'line' | 'rest'
const STEPS = new Map<string, Step>([
  ...[' ', 'f', '\x1b[6~'].map((key) => [key, 'page'] as const),
  ...['\r', '\n', 'j', '\x1b[B', '\x1bOB'].map((key) => [key, 'line'] as const),
  ...['q', 'Q', 'G', '\x1b', '\x1b[F'].map((key) => [key, 'rest'] as const),
])

/** How many of the lines from `start` on fill the screen, leaving a row for the pager's own. */
function pageLength(lines: readonly string[], start: number, { columns, rows }: { columns: number; rows: number }) {
  let [count, used] = [0, 0]
  for (const line of lines.slice(start, start + rows)) {
    used += Math.max(1, Math.ceil(widthOf(line.replace(COLOURS, '')) / columns))
    if (used >= rows) break
    count++
  }
  return Math.max(1, count)
}

/**
 * Writes rendered text a screen at a time, into the terminal's own scrollback. Nothing is ever left out: leaving the
 * pager writes the rest at once.
 */
export async function page(terminal: TerminalPort, text: string, color: boolean, signal: AbortSignal): Promise<void> {
  const lines = text.split(/(?<=\n)/)
  let shown = 0
  let stopListening = (): void => {}

  function advance(step: Step): boolean {
    const count = { page: pageLength(lines, shown, terminal.size()), line: 1, rest: lines.length }[step]
    terminal.stdout.write(CLEAR_ROW + lines.slice(shown, shown + count).join(''))
    shown += count
    if (shown >= lines.length) return true
    const status = `-- ${shown} of ${lines.length} lines. Space: more. q: to the end --`
    const fitting = dim(status.slice(0, terminal.size().columns - 1))
    terminal.stdout.write(render([fitting], { columns: Number.POSITIVE_INFINITY, color }).trimEnd())
    return false
  }

  const ended = new Promise<void>((resolve, reject) => {
    stopListening = terminal.onInput((input) => {
      if (input.includes(CTRL_C)) return reject(cancelled())
      // A key that is held down can arrive several times at once.
      const step = STEPS.get(input) ?? (input.startsWith('\x1b') ? undefined : STEPS.get(input.charAt(0)))
      if (step && shown < lines.length && advance(step)) resolve()
    })
    if (advance('page')) resolve()
  })
  try {
    await untilCancelled(ended, signal)
  } finally {
    stopListening()
    terminal.stdout.write(CLEAR_ROW)
  }
}
