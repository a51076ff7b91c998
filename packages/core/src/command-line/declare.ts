import type { Context, Session } from '../context.js'
import type { SafeError } from '../errors.js'
import type { Line } from '../view/text.js'

/** What a value is, which decides how it is completed, picked and checked at a prompt. */
export type ValueKind =
  | 'account'
  | 'transaction'
  | 'message'
  | 'wallet'
  | 'chain'
  | 'address'
  | 'file'
  | 'name'
  | 'integer'
  | 'value'
  | 'hex'
  | 'url'
  | 'bare-address'
  | 'chain-id'
  | 'safe-version'
  | 'setting'
  | 'short-name'
  | 'wallet-name'

export interface Parameter {
  about: string
  /** The placeholder of an option's value. An option without one is a switch. */
  value?: string
  kind?: ValueKind
  required?: boolean
  /** The question at a prompt. With it, an optional parameter is asked for whenever a required option was. */
  ask?: string
  /** If it is missing, the command itself asks or falls back, once it knows what to check the answer against. */
  askedLater?: boolean
  fallback?: string
  choices?: readonly string[]
  repeat?: boolean
  /** Typed unseen at a prompt, and keeps its line out of history. */
  secret?: boolean
  short?: string
}

export type Parameters = Readonly<Record<string, Parameter>>

/** Parsing, help, completion, prompts and the reference page all come from this. */
export interface CommandSpec {
  /** Its words, as in `tx sign`. */
  name: string
  summary: string
  details?: string
  alias?: string
  args?: Parameters
  /** Keyed in camel case: `chainId` is `--chain-id`. */
  options?: Parameters
  examples?: readonly string[]
  /** It shows, exports or takes a secret, so its screen is not kept and it is refused remotely. */
  handlesSecrets?: boolean
  /** It brings in keys without showing them or asking for them, so it too is refused where keys are. */
  copiesKeys?: boolean
  /** What it shows may be a secret, so its screen is not kept. */
  showsFiles?: boolean
  /** It changes endpoints, keys or the machine itself, so it is refused remotely. */
  localOnly?: boolean
}

type ValueOf<P> = P extends { repeat: true }
  ? string[]
  : P extends { askedLater: true }
    ? string | undefined
    : P extends { required: true } | { fallback: string }
      ? string
      : string | undefined

export type OptionValues<O> = { [K in keyof O]: O[K] extends { value: string } ? ValueOf<O[K]> : boolean }

export type Input<S extends CommandSpec> = { [K in keyof S['args']]: ValueOf<S['args'][K]> } & OptionValues<
  S['options']
>

export type RawInput = Record<string, string | string[] | boolean | undefined>

/** A command's result. `--json` prints `message` and `data`; people get `view`. */
export interface CommandResult {
  message: string
  data?: object
  /** By default, the message alone. */
  view?: readonly Line[]
  /** Printed as it is in every mode, in place of the rest. It must already be harmless. */
  raw?: string
  /** For a result that is worth printing and is a failure all the same. */
  failure?: SafeError
}

/** The code of a command, with its input typed from its declaration. */
export type Run<S extends CommandSpec = CommandSpec> = (context: Context, input: Input<S>) => Promise<CommandResult>

export interface Command extends CommandSpec {
  run(context: Context, input: RawInput): Promise<CommandResult>
}

export interface Catalog {
  /** What each group of commands is for. */
  groups: Readonly<Record<string, string>>
  commandsFor(session: Session): readonly Command[]
}

export const declare = <const S extends CommandSpec>(spec: S): S => spec

/** Joins a declaration to its code, which is loaded only when it runs. */
export const bind = <S extends CommandSpec>(spec: S, load: () => Promise<{ run: Run<NoInfer<S>> }>): Command => ({
  ...spec,
  run: async (context, input) => (await load()).run(context, input as Input<S>),
})

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
