import { EMPTY_LINE, edit, insert, keyName } from '@safe-cli/core/terminal'
import type { EventEmitter } from './events.js'

interface Interface {
  readonly line: string
  readonly cursor: number
  write(text: string | null, key?: { name: string }): void
  prompt(): void
  close(): void
}

/** The unseen line editor that clack keeps its text in. It hears each key before clack does. */
export function createInterface({ input }: { input: EventEmitter }): Interface {
  let buffer = EMPTY_LINE
  const onKey = (_: unknown, { sequence }: { sequence: string }): void => {
    const name = keyName(sequence)
    if (name === 'return') buffer = EMPTY_LINE
    else buffer = name === undefined || name === 'tab' ? insert(buffer, sequence) : edit(buffer, name)
  }
  input.on('keypress', onKey)
  return {
    get line() {
      return buffer.text
    },
    get cursor() {
      return buffer.cursor
    },
    write(text, key) {
      buffer = key ? edit(buffer, `ctrl-${key.name}`) : insert(buffer, text ?? '')
    },
    prompt() {},
    close: () => input.removeListener('keypress', onKey),
  }
}

export {
  unavailable as clearLine,
  unavailable as emitKeypressEvents,
  unavailable as moveCursor,
} from './unavailable.js'

export default { createInterface }
