import type { Readable, Writable } from 'node:stream'
import * as clack from '@clack/prompts'
import type { PromptSurface, PromptsPort, TerminalPort } from '@safe-cli/core'
import { cancelled, harmless } from '@safe-cli/core/adapter'
import { BRACKETED_PASTE_OFF, BRACKETED_PASTE_ON, createInputDecoder } from '@safe-cli/core/terminal'
import { Frame } from './frame.js'
import { askWithSuggestions } from './suggest.js'
import { withWholePastes } from './whole-paste.js'

/** The stream that clack reads, with a way to feed it. */
export interface KeyStream {
  input: Readable
  press(sequence: string): void
}

interface Streams {
  input: Readable
  output: Writable
  signal: AbortSignal
}

const CTRL_C = '\x03'
const CTRL_D = '\x04'
const CTRL_Z = '\x1a'
const VISIBLE_CHOICES = 10
const COLOUR = new RegExp(`${'\x1b'}\\[(3\\d|9\\d)m`, 'g')

/** clack, drawn on any terminal port. Its spinner is not used: see core's own. */
export function createClackPrompts(createKeyStream: () => KeyStream): PromptsPort {
  async function ask<T>(
    { terminal, signal, color }: PromptSurface,
    takesText: boolean,
    prompt: (streams: Streams) => Promise<T | symbol>,
    onInput: TerminalPort['onInput'] = (listener) => terminal.onInput(listener),
  ): Promise<T> {
    if (signal.aborted) throw cancelled()
    const { input, press } = createKeyStream()
    const decode = createInputDecoder()
    let stopResizing = (): void => {}
    const frame = new Frame(terminal)
    const output = {
      isTTY: true,
      get columns() {
        return terminal.size().columns
      },
      get rows() {
        return terminal.size().rows
      },
      write: (text: string) => frame.write(color ? text : text.replace(COLOUR, '')),
      on(_: 'resize', redraw: () => void) {
        stopResizing = terminal.onResize(() => frame.resized(redraw))
      },
      off: () => stopResizing(),
    }
    const stopListening = onInput((data) => {
      for (const event of decode(data)) {
        // Node's readline would suspend the whole process, and with it every shell that `serve` holds.
        if (event.type === 'key' && event.sequence.includes(CTRL_Z)) continue
        if (event.type === 'key') press(event.sequence === CTRL_D ? CTRL_C : event.sequence)
        // A paste can fill in an answer. It cannot submit one, and a pasted "y" cannot confirm.
        else if (takesText) for (const character of harmless(event.text.replace(/[\r\n]+$/, ''))) press(character)
      }
    })
    // clack would keep a listener on the command's signal after the prompt has ended.
    const own = new AbortController()
    const abort = (): void => own.abort()
    signal.addEventListener('abort', abort)
    terminal.stderr.write(BRACKETED_PASTE_ON)
    try {
      const answer = await prompt({ input, output: output as unknown as Writable, signal: own.signal })
      if (typeof answer === 'symbol') throw cancelled()
      return answer
    } finally {
      terminal.stderr.write(BRACKETED_PASTE_OFF)
      signal.removeEventListener('abort', abort)
      stopListening()
    }
  }

  return {
    text(surface, question) {
      if (question.suggestions?.length || question.isList) return askWithSuggestions(surface, question)
      const { message, fallback = '', validate } = question
      return ask<string>(surface, true, (streams) =>
        clack.text({
          ...streams,
          message,
          placeholder: fallback,
          defaultValue: fallback,
          validate: (answer) => validate?.(answer || fallback),
        }),
      )
    },
    password: async (surface, { message, validate }) =>
      (await ask<string | undefined>(
        surface,
        true,
        (streams) =>
          clack.password({ ...streams, message, clearOnError: true, validate: (answer) => validate?.(answer ?? '') }),
        withWholePastes(surface.terminal),
      )) ?? '',
    confirm: (surface, message) =>
      ask<boolean>(surface, false, (streams) => clack.confirm({ ...streams, message, initialValue: false })),
    select(surface, { message, choices, searchable = false }) {
      const question = { message, options: [...choices], maxItems: VISIBLE_CHOICES }
      const validate = (choice: unknown): string | undefined => (choice === undefined ? 'Nothing matches.' : undefined)
      return ask<string>(surface, searchable, (streams) =>
        searchable
          ? clack.autocomplete({ ...streams, ...question, validate })
          : clack.select({ ...streams, ...question }),
      )
    },
  }
}
