import type { TerminalPort } from '../ports/terminal.js'
import { BRACKETED_PASTE_OFF, createInputDecoder, type InputEvent } from './keys.js'

/** `isLast` is false while more events of the same piece of input are to come. */
type KeyboardHolder = (event: InputEvent, isLast: boolean) => void

/**
 * The shell's one reader of the terminal. Input goes to whoever has the keyboard at that moment and is otherwise
 * dropped, so that keys typed during a command cannot answer a question that has not been shown yet.
 */
export class Keyboard {
  private holders: KeyboardHolder[] = []
  readonly close: () => void

  constructor(
    private readonly terminal: TerminalPort,
    watch: (event: InputEvent) => void,
  ) {
    const decode = createInputDecoder()
    this.close = terminal.onInput((data) => {
      const events = [...decode(data)]
      for (const [index, event] of events.entries()) {
        watch(event)
        this.holders.at(-1)?.(event, index === events.length - 1)
      }
    })
  }

  take(holder: KeyboardHolder): () => void {
    this.holders.push(holder)
    return () => {
      this.holders = this.holders.filter((other) => other !== holder)
    }
  }

  /** The terminal as a command sees it. Pastes stay marked from one prompt to the next. */
  lend(stdout = this.terminal.stdout): TerminalPort {
    const { terminal } = this
    return {
      stdout,
      stderr: { isTerminal: true, write: (text) => terminal.stderr.write(text === BRACKETED_PASTE_OFF ? '' : text) },
      interactive: true,
      size: () => terminal.size(),
      onResize: (listener) => terminal.onResize(listener),
      onInput: (listener) =>
        this.take((event) => listener(event.type === 'key' ? event.sequence : `\x1b[200~${event.text}\x1b[201~`)),
      readPiped: async () => undefined,
    }
  }
}
