import type { Command } from '../command-line/declare.js'
import { choicesAfter } from '../command-line/suggest.js'
import type { Platform } from '../ports/platform.js'
import type { Completion } from './editor.js'
import type { LineBuffer } from './line-buffer.js'

function commonStart([first = '', ...others]: readonly string[]): string {
  const characters = [...first]
  while (!others.every((other) => other.startsWith(characters.join('')))) characters.pop()
  return characters.join('')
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
