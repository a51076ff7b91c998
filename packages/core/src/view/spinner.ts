import type { TerminalPort } from '../ports/terminal.js'
import { brief } from './harmless.js'

const FRAMES = '◒◐◓◑'
const CLEAR_LINE = '\r\x1b[K'

export interface Spinner {
  /** Clears the line so that something else can be written. The next frame draws it again. */
  erase(): void
  stop(): void
}

/** clack's own spinner is not used: on Ctrl-C it ends the whole process, and with exit code 0. */
export function startSpinner(terminal: TerminalPort, label: string | (() => string)): Spinner {
  let frame = 0
  let drawn = false
  const timer = setInterval(() => {
    const text = brief(typeof label === 'string' ? label : label(), Math.max(terminal.size().columns - 4, 1))
    terminal.stderr.write(`${CLEAR_LINE}${FRAMES[frame++ % FRAMES.length]} ${text}`)
    drawn = true
  }, 100)
  const erase = (): void => {
    if (drawn) terminal.stderr.write(CLEAR_LINE)
    drawn = false
  }
  return {
    erase,
    stop() {
      clearInterval(timer)
      erase()
    },
  }
}
