import type { TerminalPort } from '@safe-cli/core'

/** Longer than the gaps inside a paste, and shorter than a person notices. */
const GAP_MS = 60

/**
 * A terminal that does not mark pastes may deliver one line by line, and its first line break would submit a part of
 * the secret. So input that ends in a line break waits a moment, to be joined with whatever follows at once.
 */
export const withWholePastes =
  (terminal: TerminalPort): TerminalPort['onInput'] =>
  (listener) => {
    let held = ''
    let timer: ReturnType<typeof setTimeout> | undefined
    function release(): void {
      const data = held
      held = ''
      listener(data)
    }
    const stopListening = terminal.onInput((data) => {
      clearTimeout(timer)
      if (held === '' && !/[\r\n]$/.test(data)) return listener(data)
      held += data
      timer = setTimeout(release, GAP_MS)
    })
    return () => {
      clearTimeout(timer)
      stopListening()
    }
  }
