import type { Command } from './declare.js'
import { flagOf } from './declare.js'
import { GLOBAL_OPTIONS } from './parameters.js'

const TAKES_VALUE = Object.entries(GLOBAL_OPTIONS).flatMap(([key, parameter]) =>
  'value' in parameter ? [flagOf(key)] : [],
)

export interface FoundCommand {
  command?: Command
  /** The command words that were read. */
  path: string[]
  /** Every other word. */
  rest: string[]
}

/** The command that some words name, without parsing them: they may be unfinished or wrong. */
export function findCommand(commands: readonly Command[], argv: readonly string[]): FoundCommand {
  const found: FoundCommand = { path: [], rest: [] }
  for (const [index, word] of argv.entries()) {
    if (found.command || word.startsWith('-') || TAKES_VALUE.includes(argv[index - 1] ?? '')) {
      found.rest.push(word)
      continue
    }
    found.path.push(word)
    const typed = found.path.join(' ')
    found.command = commands.find(
      ({ name, alias }) => name === typed || (alias && name.replace(/\S+$/, alias) === typed),
    )
  }
  return found
}
