import type { TerminalPort } from '@safe-cli/core'
import type { Terminal } from '@xterm/xterm'

/** The terminal needs `convertEol`. */
export function createXtermTerminal(xterm: Terminal): TerminalPort {
  const output = { isTerminal: true, write: (text: string) => xterm.write(text) }
  return {
    stdout: output,
    stderr: output,
    interactive: true,
    keepsCursorRowsOnResize: true,
    size: () => ({ columns: xterm.cols, rows: xterm.rows }),
    onResize(listener) {
      const subscription = xterm.onResize(() => listener())
      return () => subscription.dispose()
    },
    onInput(listener) {
      const subscription = xterm.onData((data) => listener(data))
      return () => subscription.dispose()
    },
    readPiped: async () => undefined,
  }
}
