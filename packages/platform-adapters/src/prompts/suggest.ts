import * as clack from '@clack/prompts'
import type { Choice, PromptSurface, TextQuestion } from '@safe-cli/core'
import { cancelled, harmless } from '@safe-cli/core/adapter'
import {
  BRACKETED_PASTE_OFF,
  BRACKETED_PASTE_ON,
  createInputDecoder,
  edit,
  insert,
  keyName,
  type Line,
  render,
  widthOf,
} from '@safe-cli/core/terminal'

const MOST_SHOWN = 6
const LONGEST_ANSWER = 10_000
const [HIDE_CURSOR, SHOW_CURSOR] = ['\x1b[?25l', '\x1b[?25h']
const STYLE = new RegExp(`${'\x1b'}\\[[\\d;]*m`, 'g')

const lineOf = (text: string) => ({ text, cursor: text.length })

/** What has been typed, and which suggestion an arrow has put in its place. */
class Answer {
  line: { text: string; cursor: number }
  picked = -1
  private typed: string

  constructor(private readonly question: TextQuestion) {
    this.typed = question.initial ?? ''
    this.line = lineOf(this.typed)
  }

  /** In a list, the entries before the one that is being typed. */
  private get head(): string {
    return this.question.isList ? (/^.*,\s*/.exec(this.typed)?.[0] ?? '') : ''
  }

  get matches(): Choice[] {
    const { head } = this
    const wanted = this.typed.slice(head.length).trim().toLowerCase()
    const offered = (this.question.suggestions ?? []).filter(({ value }) => !head.includes(value))
    const starts = (text: string): boolean => text.toLowerCase().startsWith(wanted)
    return [
      ...new Set([
        ...offered.filter(({ label, value }) => starts(label) || starts(value)),
        ...offered.filter(({ label }) => label.split(/[\s._-]+/).some(starts)),
      ]),
    ]
  }

  change(line: Answer['line']): void {
    if (line.text.length > LONGEST_ANSWER) return
    if (line.text !== this.line.text) [this.typed, this.picked] = [line.text, -1]
    this.line = line
  }

  /** Past either end of the list comes what was typed. */
  step(by: 1 | -1): void {
    const { matches } = this
    const places = matches.length + 1
    this.picked = ((this.picked + 1 + by + places) % places) - 1
    const choice = matches[this.picked]
    this.line = lineOf(choice ? this.head + choice.value : this.typed)
  }
}

function suggestionLines({ matches, picked }: Answer, most: number, columns: number): Line[] {
  const first = Math.max(0, picked - most + 1)
  return matches.slice(first, first + most).map(({ label, value }, index): Line => {
    const isPicked = first + index === picked
    // The line above shows the whole of the one that is picked.
    const fits = label !== value && widthOf(`${label}  ${value}`) + 5 <= columns
    return {
      prefix: [
        { text: `${clack.S_BAR}  `, style: 'cyan' },
        `${isPicked ? clack.S_RADIO_ACTIVE : clack.S_RADIO_INACTIVE} `,
      ],
      body: [isPicked ? { text: label, style: 'green' } : label, { text: fits ? `  ${value}` : '', style: 'dim' }],
    }
  })
}

/**
 * A text prompt with a list under it. The answer is always the text on the line: an arrow or Tab copies a suggestion
 * there, and Enter picks nothing. clack's own takes the first match on Enter, which would pay "bobby" for "bob".
 */
export function askWithSuggestions(
  { terminal, signal, color }: PromptSurface,
  question: TextQuestion,
): Promise<string> {
  if (signal.aborted) return Promise.reject(cancelled())
  const { message, fallback = '', validate } = question
  const answer = new Answer(question)
  const decode = createInputDecoder()
  let problem: string | undefined
  let drawn = ''

  const rendered = (lines: Line[]): string => render(lines, { columns: terminal.size().columns, color })
  const heading = (symbol: string, style: 'cyan' | 'green' | 'red' | 'yellow'): Line[] => [
    { text: clack.S_BAR, style: 'dim' },
    { prefix: { text: `${symbol}  `, style }, body: message },
  ]

  function openFrame(): string {
    const { columns, rows } = terminal.size()
    const { text, cursor } = answer.line
    const most = Math.max(1, Math.min(MOST_SHOWN, rows - 8))
    const [under = '', ...after] = text.slice(cursor)
    const typed = `${text.slice(0, cursor)}${under ? `\x1b[7m${under}\x1b[27m` : '█'}${after.join('')}`
    const { length } = answer.matches
    const help = length > 0 ? `Type or paste, or pick with ↓${length > most ? ` (${length} match)` : ''}` : ''
    const footer: Line = {
      prefix: { text: `${clack.S_BAR_END}  `, style: 'cyan' },
      body: problem ? { text: problem, style: 'yellow' } : { text: help, style: 'dim' },
    }
    return [
      rendered(problem ? heading(clack.S_STEP_ERROR, 'yellow') : heading(clack.S_STEP_ACTIVE, 'cyan')),
      `${rendered([{ text: clack.S_BAR, style: 'cyan' }]).trimEnd()}  ${typed}\n`,
      rendered([...suggestionLines(answer, most, columns), footer]),
    ].join('')
  }

  function closedFrame(isAnswered: boolean): string {
    const text = isAnswered ? answer.line.text || fallback : ''
    const entries = question.isList ? text.split(/,\s*/) : [text]
    const choices = [answer.matches[answer.picked] ?? [], question.suggestions ?? []].flat()
    const named = (entry: string): string => {
      const label = choices.find(({ value }) => value === entry)?.label ?? entry
      return label === entry ? entry : `${entry} (${label})`
    }
    return rendered([
      ...(isAnswered ? heading(clack.S_STEP_SUBMIT, 'green') : heading(clack.S_STEP_CANCEL, 'red')),
      {
        prefix: { text: `${clack.S_BAR}  `, style: 'dim' },
        body: { text: entries.map(named).join(', '), style: 'dim' },
      },
    ])
  }

  /** The rows are counted at the present width, since a terminal wraps them anew when it is resized. */
  function draw(frame: string): void {
    const { columns } = terminal.size()
    const lines = drawn.replace(STYLE, '').split('\n').slice(0, -1)
    const rows = lines.reduce((sum, line) => sum + Math.max(1, Math.ceil(widthOf(line) / columns)), 0)
    terminal.stderr.write(`${rows > 0 ? `\r\x1b[${rows}A\x1b[J` : ''}${frame}`)
    drawn = frame
  }

  function press(sequence: string): 'answered' | 'cancelled' | undefined {
    const key = keyName(sequence)
    if (key === 'ctrl-c' || key === 'ctrl-d' || key === 'escape') return 'cancelled'
    problem = key === 'return' ? validate?.(answer.line.text || fallback) : undefined
    if (key === 'return') return problem ? undefined : 'answered'
    if (key === 'down' || key === 'tab') answer.step(1)
    else if (key === 'up') answer.step(-1)
    else answer.change(key === undefined ? insert(answer.line, harmless(sequence)) : edit(answer.line, key))
    return undefined
  }

  return new Promise((resolve, reject) => {
    function end(isAnswered: boolean): void {
      stopResizing()
      signal.removeEventListener('abort', abort)
      draw(closedFrame(isAnswered))
      terminal.stderr.write(SHOW_CURSOR)
      terminal.stderr.write(BRACKETED_PASTE_OFF)
      stopListening()
      if (isAnswered) resolve(answer.line.text || fallback)
      else reject(cancelled())
    }
    const abort = (): void => end(false)
    signal.addEventListener('abort', abort)
    const stopResizing = terminal.onResize(() => draw(openFrame()))
    const stopListening = terminal.onInput((data) => {
      for (const event of decode(data)) {
        // A paste can fill in an answer, and cannot submit one.
        if (event.type === 'paste') answer.change(insert(answer.line, pastedText(event.text, question)))
        const ending = event.type === 'key' ? press(event.sequence) : undefined
        if (ending) return end(ending === 'answered')
      }
      draw(openFrame())
    })
    terminal.stderr.write(BRACKETED_PASTE_ON + HIDE_CURSOR)
    draw(openFrame())
  })
}

/** A column that was copied from a spreadsheet is a list. */
function pastedText(text: string, { isList }: TextQuestion): string {
  const lines = text.replace(/[\r\n]+$/, '')
  return harmless(isList && !lines.includes(',') ? lines.replace(/[\r\n]+/g, ', ') : lines)
}
