import type { Platform } from '../ports/platform.js'
import { chainNames, openHashes, savedNames, storedHashes } from '../store/names.js'
import { SANDBOX_TOKEN_NAME } from '../store/sandbox.js'
import { harmless } from '../view/harmless.js'
import { type Command, flagOf, type Parameter, type Parameters, type ValueKind } from './declare.js'
import { findCommand } from './find.js'
import { GLOBAL_OPTIONS } from './parameters.js'
import { splitWords, type Word } from './words.js'

type Sources = Pick<Platform, 'storage' | 'files'>

async function fileNames({ files }: Sources, typed: string): Promise<string[]> {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1)
  const entries = await files.list(folder || undefined).catch(() => [])
  return entries.map(({ name, isFolder }) => `${folder}${name}${isFolder ? '/' : ''}`)
}

async function storedNames(storage: Sources['storage'], kind: ValueKind, typed: string): Promise<string[]> {
  switch (kind) {
    case 'account':
      return savedNames(storage, 'safes')
    case 'wallet':
      return savedNames(storage, 'wallets')
    case 'address': {
      const names = await Promise.all(
        (['wallets', 'safes', 'contacts'] as const).map((key) => savedNames(storage, key)),
      )
      return [...names.flat(), SANDBOX_TOKEN_NAME]
    }
    case 'chain':
      return chainNames(storage)
    case 'transaction':
      // Once a hash is begun, finished transactions count too.
      return typed.length > 2 ? storedHashes(storage, 'transactions') : openHashes(storage)
    case 'message':
      return storedHashes(storage, 'messages')
    default:
      return []
  }
}

async function valuesFor(
  sources: Sources,
  { kind, choices, secret }: Parameter,
  typed: string,
): Promise<readonly string[]> {
  if (choices || !kind || secret) return choices ?? []
  if (kind === 'file') return fileNames(sources, typed)
  const stored = await storedNames(sources.storage, kind, typed)
  const mayBeFile =
    kind === 'transaction' && typed !== '' && !stored.some((hash) => hash.startsWith(typed.toLowerCase()))
  return mayBeFile ? fileNames(sources, typed) : stored
}

/** What the last of `words` could be: a command, a flag, or something stored. */
async function suggest(sources: Sources, commands: readonly Command[], words: readonly string[]): Promise<string[]> {
  const typed = words.at(-1) ?? ''
  const before = words.slice(words[0] === 'help' && words.length > 1 ? 1 : 0, -1)
  const { command, path, rest } = findCommand(commands, before)
  const options: Parameters = { ...command?.options, ...GLOBAL_OPTIONS }
  const optionAt = (word: string | undefined): Parameter | undefined =>
    Object.entries(options).find(([key, { short }]) => word === flagOf(key) || (short && word === `-${short}`))?.[1]

  async function all(): Promise<readonly string[]> {
    if (before.at(-1) === '>') return fileNames(sources, typed)
    const option = optionAt(before.at(-1))
    if (option?.value) return valuesFor(sources, option, typed)
    if (typed.startsWith('-')) return [...Object.keys(options).map(flagOf), '--help']
    if (!command) {
      const names = commands.map(({ name }) => name.split(' '))
      return names
        .filter((name) => path.every((word, index) => name[index] === word))
        .flatMap((name) => name[path.length] ?? [])
    }
    const args = Object.values(command.args ?? {})
    const given = rest.filter((word, index) => !word.startsWith('-') && !optionAt(rest[index - 1])?.value).length
    const argument = args[given] ?? args.find(({ repeat }) => repeat)
    return argument ? valuesFor(sources, argument, typed) : Object.keys(command.options ?? {}).map(flagOf)
  }
  return [...new Set(await all())].filter((candidate) => candidate.toLowerCase().startsWith(typed.toLowerCase()))
}

/** The word that a line ends in, if it has been begun, and what it could become. */
export async function choicesAfter(
  platform: Platform,
  commands: readonly Command[],
  head: string,
): Promise<{ current?: Word; choices: string[] }> {
  const { words, openQuote } = splitWords(head)
  const last = words.at(-1)
  const current = last && !last.isRedirect && (openQuote || !/(^|[^\\])\s$/.test(head)) ? last : undefined
  const earlier = words.filter((word) => word !== current).map(({ text }) => text)
  const found = await suggest(platform, commands, [
    ...(earlier[0] === 'safe' ? earlier.slice(1) : earlier),
    current?.text ?? '',
  ])
  return { current, choices: found.filter((choice) => choice === harmless(choice)) }
}
