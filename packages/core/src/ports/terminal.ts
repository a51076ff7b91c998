export interface OutputStream {
  /** Takes text whose lines end in `\n`. */
  write(text: string): void
  readonly isTerminal: boolean
}

export type Unsubscribe = () => void

export interface TerminalPort {
  readonly stdout: OutputStream
  /** Progress, warnings, errors and prompts. */
  readonly stderr: OutputStream
  /** Whether a person can answer prompts. */
  readonly interactive: boolean
  /** Most terminals wrap the line under the cursor anew when their width changes. xterm.js leaves it to the program. */
  readonly keepsCursorRowsOnResize?: boolean
  size(): { columns: number; rows: number }
  onResize(listener: () => void): Unsubscribe
  /** Delivers raw keyboard input, unechoed, for as long as anyone listens. */
  onInput(listener: (data: string) => void): Unsubscribe
  /** For a terminal that echoes and keeps what is typed while nobody listens: it stops doing so, until `release`. */
  dropTypeAhead?(): void
  /** Called by the program before it exits, so that no stray input is left for the system's shell. */
  release?(hasFailed: boolean): Promise<void>
  /** All of piped input, or a little over `maxBytes` of it. `undefined` when input is a keyboard. */
  readPiped(maxBytes: number): Promise<Uint8Array | undefined>
}
