// A command's questions, as buttons. The terminal still asks each one, and either of the two can answer it.
import type { ChoiceQuestion, PromptSurface, PromptsPort, TextQuestion } from '@safe-cli/core'
import { element } from '../dom.js'
import type { Step } from './view.js'

const MOST_BUTTONS = 8
const [ENTER, DOWN] = ['\r', '\x1b[B']

type Question = Omit<Step, 'title'>

export interface QuestionHost {
  ask(question: Question): void
  answered(): void
  note(text: string): void
  /** Whether a choice is the plain answer. If just one is, it is taken without a click. */
  isWanted?(value: string): boolean
}

/** Gives `value` to one prompt, by the keys that would give it. */
type Answer<T> = (value: T, keys: readonly string[]) => void

const inTerminal = (message: string): Question => ({ lines: [message, 'Answer this in the terminal.'], choices: [] })

/**
 * Runs a prompt, and hands `offer` the means to answer it. The keys go to this prompt's own listener and not to the
 * terminal, so a click that comes late can reach neither the next question nor the shell.
 */
async function mirror<T>(
  host: QuestionHost,
  surface: PromptSurface,
  message: string,
  prompt: (surface: PromptSurface) => Promise<T>,
  offer: (answer: Answer<T>) => void,
): Promise<T> {
  let listener: ((data: string) => void) | undefined
  let clicked: { value: T } | undefined
  const answer: Answer<T> = (value, keys) => {
    const send = listener
    listener = undefined
    if (!send) return
    clicked = { value }
    for (const key of keys) send(key)
  }
  const onInput: PromptSurface['terminal']['onInput'] = (own) => {
    listener = own
    // By then the prompt is drawn.
    queueMicrotask(() => listener && offer(answer))
    return surface.terminal.onInput((data) => {
      // Once the user has typed there, the buttons' keys would mean something else.
      if (listener || clicked) host.ask(inTerminal(message))
      listener = clicked = undefined
      own(data)
    })
  }
  try {
    const typed = await prompt({ ...surface, terminal: { ...surface.terminal, onInput } })
    return clicked ? clicked.value : typed
  } finally {
    listener = undefined
    host.answered()
  }
}

function textQuestion(host: QuestionHost, question: TextQuestion, type: string, answer: Answer<string>): Question {
  const { message, fallback = '', validate } = question
  // A phone would otherwise capitalise and "correct" a danger's code.
  const field = element('input', { type, ariaLabel: message, autocomplete: 'off', spellcheck: false })
  for (const name of ['autocapitalize', 'autocorrect']) field.setAttribute(name, 'off')
  function submit(): void {
    const value = field.value || fallback
    const fault = validate?.(value)
    if (fault) host.note(fault)
    else answer(value, [`\x1b[200~${field.value}\x1b[201~`, ENTER])
  }
  field.onkeydown = ({ key, isComposing }) => {
    if (key === 'Enter' && !isComposing) submit()
  }
  return { lines: [message], field, choices: [{ label: 'Enter', act: submit }] }
}

function offerChoices(host: QuestionHost, { message, choices }: ChoiceQuestion, answer: Answer<string>): void {
  const buttons = choices.map(({ value, label, hint }, index) => ({
    label: hint ? `${label} (${hint})` : label,
    act: () => answer(value, [...Array<string>(index).fill(DOWN), ENTER]),
    isWanted: host.isWanted?.(value),
  }))
  const [wanted, another] = buttons.filter(({ isWanted }) => isWanted)
  if (wanted && !another) wanted.act()
  else host.ask(buttons.length > MOST_BUTTONS ? inTerminal(message) : { lines: [message], choices: buttons })
}

export function withButtons(prompts: PromptsPort, host: QuestionHost): PromptsPort {
  const typed = (kind: 'text' | 'password') => (surface: PromptSurface, question: TextQuestion) =>
    mirror<string>(
      host,
      surface,
      question.message,
      (own) => prompts[kind](own, question),
      (answer) => host.ask(textQuestion(host, question, kind, answer)),
    )
  return {
    text: typed('text'),
    password: typed('password'),
    select: (surface, question) =>
      mirror<string>(
        host,
        surface,
        question.message,
        (own) => prompts.select(own, question),
        (answer) => offerChoices(host, question, answer),
      ),
    confirm: (surface, message) =>
      mirror<boolean>(
        host,
        surface,
        message,
        (own) => prompts.confirm(own, message),
        (answer) =>
          host.ask({
            lines: [message],
            choices: [
              { label: 'No', act: () => answer(false, ['n']) },
              { label: 'Yes', act: () => answer(true, ['y']), isPrimary: true, isApart: true },
            ],
          }),
      ),
  }
}
