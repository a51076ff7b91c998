import { badInput, cancelled } from '../errors.js'
import type { Platform } from '../ports/platform.js'
import type { ChoiceQuestion, TextQuestion } from '../ports/prompts.js'
import type { OutputStream } from '../ports/terminal.js'
import { sleep, throwIfCancelled, untilCancelledWithHint } from '../waiting.js'
import { harmless } from './harmless.js'
import { type Spinner, startSpinner } from './spinner.js'
import { type Line, render, yellow } from './text.js'

export interface UiOptions {
  json: boolean
  quiet: boolean
  yes: boolean
  color: boolean
  noPager?: boolean
}

/** How a running command talks to its user. */
export interface Ui {
  readonly canAsk: boolean
  /** What the user should read before deciding. It moves to stderr when stdout is taken by JSON or a redirection. */
  show(lines: readonly Line[]): void
  /** To stderr, even under `--quiet`: errors, and instructions without which the command cannot go on. */
  alert(lines: readonly Line[]): void
  warn(message: string): void
  /** A command's result, to stdout. */
  print(lines: readonly Line[]): void
  /** Pages what is far longer than the screen, if a person is there to read it. Otherwise `write` gets it. */
  page(lines: readonly Line[], write: (lines: readonly Line[]) => void): Promise<void>
  progress<T>(label: string | (() => string), work: () => Promise<T>): Promise<T>
  /** Returns only if the user agrees, or has skipped confirmations. */
  confirm(question: string): Promise<void>
  /** An optional extra step: false when nobody can be asked. */
  offer(question: string): Promise<boolean>
  text(question: TextQuestion): Promise<string>
  password(question: TextQuestion): Promise<string>
  select(question: ChoiceQuestion): Promise<string>
}

const MANY_LINES = 1000
const PIPED_COLUMNS = 80
const WIDEST_COLUMNS = 110
/** Anything shorter is quicker to scroll back through. */
const PAGED_FROM = { screens: 3, rows: 100 }

export function createUi({ terminal, prompts }: Platform, options: UiOptions, signal: AbortSignal): Ui {
  const canAsk = terminal.interactive && !options.json && !options.quiet
  const surface = { terminal, signal, color: options.color }
  let spinner: Spinner | undefined

  function write(stream: OutputStream, lines: readonly Line[], pipedColumns: number): void {
    spinner?.erase()
    const columns = stream.isTerminal ? Math.min(terminal.size().columns, WIDEST_COLUMNS) : pipedColumns
    stream.write(render(lines, { columns, color: options.color && stream.isTerminal, isScreen: stream.isTerminal }))
  }

  async function ask<T>(prompt: () => Promise<T>): Promise<T> {
    throwIfCancelled(signal)
    spinner?.stop()
    return prompt()
  }

  const cleaned = ({ message, fallback, validate, suggestions, isList, initial }: TextQuestion): TextQuestion => ({
    isList,
    initial: initial && harmless(initial),
    suggestions: suggestions?.map(({ value, label }) => ({ value: harmless(value), label: harmless(label) })),
    message: harmless(message),
    fallback: fallback === undefined ? undefined : harmless(fallback),
    validate: (answer) => harmless(validate?.(answer) ?? '') || undefined,
  })
  const yesOrNo = (question: string): Promise<boolean> => ask(() => prompts.confirm(surface, harmless(question)))
  const alert = (lines: readonly Line[]): void => write(terminal.stderr, lines, Number.POSITIVE_INFINITY)

  return {
    canAsk,
    alert,
    print: (lines) => write(terminal.stdout, lines, PIPED_COLUMNS),
    warn: (message) => alert([{ prefix: yellow('Warning: '), body: message }]),
    show(lines) {
      if (options.quiet) return
      const stdoutIsTaken = options.json || (canAsk && !terminal.stdout.isTerminal)
      write(stdoutIsTaken ? terminal.stderr : terminal.stdout, lines, PIPED_COLUMNS)
    },
    async page(lines, otherwise) {
      if (!canAsk || options.yes || options.noPager || !terminal.stdout.isTerminal) return otherwise(lines)
      // Making so many lines took long, and so will laying them out. The page gets a turn in between.
      if (lines.length > MANY_LINES) await sleep(0, signal)
      const { columns, rows } = terminal.size()
      const text = render(lines, { columns: Math.min(columns, WIDEST_COLUMNS), color: options.color })
      if (text.split('\n').length < Math.max(PAGED_FROM.screens * rows, PAGED_FROM.rows)) return otherwise(lines)
      await ask(async () => (await import('./pager.js')).page(terminal, text, options.color, signal))
    },
    async progress(label, work) {
      throwIfCancelled(signal)
      if (spinner || options.quiet || !terminal.stderr.isTerminal) return untilCancelledWithHint(work(), signal)
      spinner = startSpinner(terminal, label)
      try {
        return await untilCancelledWithHint(work(), signal)
      } finally {
        spinner.stop()
        spinner = undefined
      }
    },
    async confirm(question) {
      if (options.yes || options.json || options.quiet) return
      if (!canAsk) throw badInput('This needs a confirmation, and there is no terminal to ask on.', 'Add --yes.')
      if (!(await yesOrNo(question))) throw cancelled()
    },
    offer: async (question) => canAsk && !options.yes && yesOrNo(question),
    text: (question) => ask(() => prompts.text(surface, cleaned(question))),
    password(question) {
      terminal.dropTypeAhead?.()
      return ask(() => prompts.password(surface, cleaned(question)))
    },
    select: ({ message, choices, searchable }) =>
      ask(() =>
        prompts.select(surface, {
          message: harmless(message),
          searchable,
          choices: choices.map(({ value, label, hint }) => ({
            value,
            label: harmless(label),
            hint: hint && harmless(hint),
          })),
        }),
      ),
  }
}
