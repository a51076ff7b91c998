import type { TerminalPort } from '../ports/terminal.js'
import { harmless } from '../view/harmless.js'
import { CLEAR_SCREEN } from '../view/marks.js'
import { render } from '../view/text.js'
import type { Keyboard } from './keyboard.js'
import type { InputEvent } from './keys.js'
import { EMPTY_LINE, edit, insert, keyName, type LineBuffer } from './line-buffer.js'
import { LineDisplay } from './line-display.js'

const MAX_LINE_LENGTH = 200_000
const MOST_LISTED = 60

export interface Completion {
  line: LineBuffer
  /** What could follow, when that is more than one thing. */
  choices: readonly string[]
}

export interface EditorSetup {
  terminal: TerminalPort
  keyboard: Keyboard
  signal: AbortSignal
  color: boolean
  prompt: string
  history: readonly string[]
  complete(line: LineBuffer): Promise<Completion>
}

/** Reads one line. `undefined` means that input has ended. */
export function readLine(setup: EditorSetup): Promise<string | undefined> {
  const { terminal, keyboard, signal, color, prompt, history, complete } = setup
  const display = new LineDisplay(terminal, color)
  let line = EMPTY_LINE
  let typed = ''
  /** `history.length` is the line being written. */
  let position = history.length
  let query: string | undefined
  let finished = false
  let resolve: (text: string | undefined) => void
  const result = new Promise<string | undefined>((done) => {
    resolve = done
  })

  const draw = (): void => display.draw(query === undefined ? prompt : `(search ${query}) `, line)

  function finish(text: string | undefined, suffix = ''): void {
    finished = true
    release()
    stopResizing()
    signal.removeEventListener('abort', end)
    display.leave(prompt, line.text, suffix)
    resolve(text)
  }
  const end = (): void => finish(undefined)

  function recall(index: number): void {
    if (index < 0 || index > history.length) return
    if (position === history.length) typed = line.text
    position = index
    const text = history[index] ?? typed
    line = { text, cursor: text.length }
  }

  function search(text: string, before: number): void {
    query = text
    recall(history.findLastIndex((entry, index) => index < before && entry.includes(text)))
  }

  async function tab(): Promise<void> {
    const asked = line
    const completion = await complete(asked).catch(() => undefined)
    if (finished || line !== asked || !completion) return
    const { choices } = completion
    if (completion.line.text === line.text && choices.length > 1) {
      display.leave(prompt, line.text)
      const more = choices.length > MOST_LISTED ? `  and ${choices.length - MOST_LISTED} more` : ''
      terminal.stderr.write(
        render([choices.slice(0, MOST_LISTED).join('  ') + more], { columns: terminal.size().columns, color }),
      )
    }
    line = completion.line
    draw()
  }

  function type(text: string): void {
    if (query !== undefined) search(query + text, position + 1)
    else if (line.text.length + text.length <= MAX_LINE_LENGTH) line = insert(line, text)
    else {
      display.leave(prompt, line.text)
      terminal.stderr.write('That is too long for a line. Put it in a file.\n')
    }
  }

  function press(key: string): void {
    if (key === 'ctrl-r') search(query ?? '', query === undefined ? history.length + 1 : position)
    else if (query !== undefined && key === 'backspace') search([...query].slice(0, -1).join(''), history.length)
    else {
      query = undefined
      if (key === 'return') finish(line.text)
      else if (key === 'ctrl-c') finish('', '^C')
      else if (key === 'ctrl-d' && line.text === '') end()
      else if (key === 'up' || key === 'ctrl-p') recall(position - 1)
      else if (key === 'down' || key === 'ctrl-n') recall(position + 1)
      else if (key === 'tab') void tab()
      else if (key === 'ctrl-l') {
        terminal.stderr.write(CLEAR_SCREEN)
        display.forget()
      } else line = edit(line, key)
    }
  }

  const release = keyboard.take((event: InputEvent, isLast: boolean) => {
    // A paste becomes one line, which waits for Enter like any other.
    if (event.type === 'paste') type(harmless(event.text.replace(/\\?(\r\n|[\r\n])/g, ' ').trimEnd()))
    else {
      const key = keyName(event.sequence)
      if (key) press(key)
      else type(harmless(event.sequence))
    }
    // Once for all the keys that came together, since a draw lays out the whole line.
    if (!finished && isLast) draw()
  })
  const stopResizing = terminal.onResize(() => {
    display.resized()
    draw()
  })
  signal.addEventListener('abort', end)
  draw()
  return result
}
