import type { Command } from '../command-line/declare.js'
import { suggest } from '../command-line/suggest.js'
import { splitWords, type Word } from '../command-line/words.js'
import type { Platform } from '../ports/platform.js'
import { harmless } from '../view/harmless.js'
import type { Completion } from './editor.js'
import type { LineBuffer } from './line-buffer.js'

function commonStart([first = '', ...others]: readonly string[]): string {
  const characters = [...first]
  while (!others.every((other) => other.startsWith(characters.join('')))) characters.pop()
  return characters.join('')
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

export async function completeLine(
  platform: Platform,
  commands: readonly Command[],
  line: LineBuffer,
): Promise<Completion> {
  const head = line.text.slice(0, line.cursor)
  const { current, choices } = await choicesAfter(platform, commands, head)
  const shared = commonStart(choices)
  if (choices.length === 0 || shared.length < (current?.text.length ?? 0)) return { line, choices }
  const ending = choices.length === 1 && !shared.endsWith('/') ? ' ' : ''
  const completed = `${head.slice(0, current?.start)}${shared.replace(/["'\s>]/g, '\\$&')}${ending}`
  return { line: { text: completed + line.text.slice(line.cursor), cursor: completed.length }, choices }
}
