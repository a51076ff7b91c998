import { badInput, type ErrorCode, SafeError } from '../errors.js'
import type { Choice, TextQuestion } from '../ports/prompts.js'
import type { Ui } from './ui.js'

/** From so many choices on, typing narrows them. */
export const SEARCH_FROM = 9

export interface Question extends Pick<TextQuestion, 'message' | 'fallback' | 'isList'> {
  secret?: boolean
  /** Whether an empty answer goes to the reader too. */
  optional?: boolean
  keepsSpaces?: boolean
  /** Read only if the question is asked. */
  suggest?(): Promise<readonly Choice[]> | readonly Choice[]
}

/** Reads a flag's value and a prompt's answer alike. `what` starts an error's sentence. */
export type Reader<T> = (text: string, what: string) => T | Promise<T>

/** What another answer could mend. A lying RPC, a damaged store and Ctrl-C are not among these. */
const MENDABLE: readonly ErrorCode[] = ['bad-input', 'safe-not-found', 'wallet', 'config', 'network']

/** Asks until `read` takes the answer. Only Ctrl-C gives up, so that a second try never lands in the system's shell. */
export async function askUntilValid<T>(ui: Ui, question: Question, read: Reader<T>): Promise<T> {
  const { message, fallback, isList, secret, optional } = question
  const suggestions = await question.suggest?.()
  const validate = (answer: string): string | undefined =>
    optional || answer.trim() !== '' ? undefined : 'An answer is needed.'
  for (let initial: string | undefined; ; ) {
    const answer = secret
      ? await ui.password({ message, validate })
      : await ui.text({ message, fallback, validate, suggestions, isList, initial })
    try {
      return await read(question.keepsSpaces ? answer : answer.trim(), 'That')
    } catch (error) {
      if (!(error instanceof SafeError) || !MENDABLE.includes(error.code)) throw error
      ui.warn(`${error.message} ${error.hint}`)
      // One wrong entry should not cost the whole list.
      if (isList) initial = answer
    }
  }
}

/** A value that was given is read once, under its `label`. One that is missing is asked for, if anyone is there. */
export async function givenOrAsked<T>(
  ui: Ui,
  given: string | undefined,
  label: string,
  question: Question,
  read: Reader<T>,
  hint = 'Give it on the command line.',
): Promise<T> {
  if (given !== undefined) return read(given, label)
  if (!ui.canAsk) throw badInput(`${label} is missing.`, hint)
  return askUntilValid(ui, question, read)
}
