import { type Command, flagOf, type Parameters } from '../command-line/declare.js'
import { findCommand } from '../command-line/find.js'
import { GLOBAL_OPTIONS } from '../command-line/parameters.js'
import { splitWords } from '../command-line/words.js'
import type { StoragePort } from '../ports/storage.js'

const KEY_SIZED = /(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])/gi
const MNEMONIC = /([a-z]{3,8}\s+){11}[a-z]{3,8}/i
/** Any other code of a QR wallet may hold a seed or a key. */
const WALLET_CODE = /\bur:(?!eth-signature\/)/i
const SECRET_LIKE_FLAG = /^-.*(pas|pw|key|secret|mnem|url|priv|seed)/i
const HASH_FOLDERS = ['transactions', 'messages']

function secretByShape(argv: readonly string[], commands: readonly Command[]): boolean {
  const { command, rest } = findCommand(commands, argv)
  // A line that names no command may be a password, typed when no prompt was waiting.
  if (!command) {
    const isKnown = argv[0] === 'help' || commands.some(({ name }) => name.split(' ')[0] === argv[0])
    return !argv.every((word) => word === '--help') && (!isKnown || argv.length > 2)
  }
  const options: Parameters = { ...GLOBAL_OPTIONS, ...command.options }
  const declared = new Map(Object.entries(options).map(([key, parameter]) => [flagOf(key), parameter]))
  const flags = rest.filter((word) => word.startsWith('--')).map((word) => word.replace(/=.*/s, ''))
  if (flags.some((flag) => declared.get(flag)?.secret ?? (!declared.has(flag) && SECRET_LIKE_FLAG.test(flag))))
    return true
  const positional = rest.filter((word, index) => !word.startsWith('-') && !declared.get(rest[index - 1] ?? '')?.value)
  const args = Object.values(command.args ?? {})
  return positional.some((_, index) => (args[index] ? args[index].secret : command.handlesSecrets || command.localOnly))
}

/** Errs towards yes. 64 hex digits count as a key unless they are the hash of something stored. */
export async function holdsSecret(storage: StoragePort, line: string, commands: readonly Command[]): Promise<boolean> {
  const words = splitWords(line).words.map(({ text }) => text)
  if (MNEMONIC.test(line.slice(0, 5000)) || WALLET_CODE.test(line)) return true
  if (secretByShape(words[0] === 'safe' ? words.slice(1) : words, commands)) return true
  const suspects = line.toLowerCase().match(KEY_SIZED) ?? []
  if (suspects.length === 0) return false
  const names = (await Promise.all(HASH_FOLDERS.map((folder) => storage.list(folder).catch(() => [])))).flat()
  return !suspects.every((digits) => names.some((name) => name.endsWith(digits)))
}

/**
 * Whether a secret could easily stand in the wrong place in this line, such as a password after --password-file or -p, or a URL with a key.
 * Such a line fails, so it is kept only once it has worked.
 */
export const invitesSecret = (command: Command | undefined, rest: readonly string[]): boolean =>
  rest.some((word) => SECRET_LIKE_FLAG.test(word.replace(/=.*/s, '')) || /^-[^-].|:\/\//.test(word)) ||
  (rest.length > 0 && Boolean(command?.handlesSecrets || command?.name.startsWith('config ')))
