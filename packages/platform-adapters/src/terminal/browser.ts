import type { TerminalPort } from '@safe-cli/core'
import type { Terminal } from '@xterm/xterm'

/** xterm.js halves the contrast of dim text, whatever the theme asks. Grey is held to the theme's minimum. */
export const dimAsGrey = (text: string): string =>
  text.replaceAll('\x1b[2m', '\x1b[90m').replaceAll('\x1b[22m', '\x1b[22;39m')

/** The terminal needs `convertEol`. */
export function createXtermTerminal(xterm: Terminal): TerminalPort {
  const output = { isTerminal: true, write: (text: string) => xterm.write(dimAsGrey(text)) }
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
