import type { TerminalPort } from './terminal.js'

/** Where a prompt is drawn, and what cancels it besides Ctrl-C. */
export interface PromptSurface {
  terminal: TerminalPort
  signal: AbortSignal
  color: boolean
}

export interface TextQuestion {
  message: string
  /** The answer when nothing is typed. */
  fallback?: string
  /** Offered under the line. One counts only once a key has copied its value there; any other text is as good. */
  suggestions?: readonly Choice[]
  /** The answer has commas between its entries, and suggestions are for the last. */
  isList?: boolean
  /** A list to go on editing. */
  initial?: string
  /** Returns what is wrong with an answer, which is then asked for again. */
  validate?(answer: string): string | undefined
}

export interface Choice {
  value: string
  label: string
  hint?: string
}

export interface ChoiceQuestion {
  message: string
  choices: readonly Choice[]
  /** Lets typing narrow the choices. */
  searchable?: boolean
}

/** A cancelled prompt rejects with the `cancelled` error. Pasted text never submits a prompt. */
export interface PromptsPort {
  text(surface: PromptSurface, question: TextQuestion): Promise<string>
  password(surface: PromptSurface, question: TextQuestion): Promise<string>
  /** Starts on "No". */
  confirm(surface: PromptSurface, message: string): Promise<boolean>
  select(surface: PromptSurface, question: ChoiceQuestion): Promise<string>
}
