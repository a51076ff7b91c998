/** A line being edited. `cursor` is an index into `text`, always between two characters as they are drawn. */
export interface LineBuffer {
  text: string
  cursor: number
}

export const EMPTY_LINE: LineBuffer = { text: '', cursor: 0 }

const KEY_NAMES: Record<string, string> = {
  '\r': 'return',
  '\n': 'return',
  '\t': 'tab',
  '\x1b': 'escape',
  '\x7f': 'backspace',
  '\x1b[3~': 'delete',
  '\x1b[1~': 'home',
  '\x1b[4~': 'end',
  '\x1b[1;5D': 'word-left',
  '\x1b[1;3D': 'word-left',
  '\x1bb': 'word-left',
  '\x1b[1;5C': 'word-right',
  '\x1b[1;3C': 'word-right',
  '\x1bf': 'word-right',
  '\x1b\x7f': 'ctrl-w',
}
const CURSOR_KEYS: Record<string, string> = { A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end' }

/** The name of a key that is not text, such as `left` or `ctrl-c`. */
export function keyName(sequence: string): string | undefined {
  const code = sequence.charCodeAt(0)
  if (code >= 0x20 && code !== 0x7f) return undefined
  if (sequence in KEY_NAMES) return KEY_NAMES[sequence]
  if (sequence.length === 1) return `ctrl-${String.fromCharCode(code + 0x60)}`
  return (sequence.length === 3 && CURSOR_KEYS[sequence.charAt(2)]) || 'unknown'
}

/** Characters as they are drawn: each with its combining marks. */
export const cellsOf = (text: string): string[] => text.match(/\P{M}\p{M}*|\p{M}+/gu) ?? []

export const insert = ({ text, cursor }: LineBuffer, added: string): LineBuffer => ({
  text: text.slice(0, cursor) + added + text.slice(cursor),
  cursor: cursor + added.length,
})

/** The line after an editing key. Any other key leaves it as it is. */
export function edit(line: LineBuffer, key: string): LineBuffer {
  const { text, cursor } = line
  const left = cursor - (cellsOf(text.slice(Math.max(cursor - 32, 0), cursor)).at(-1)?.length ?? 0)
  const right = cursor + (cellsOf(text.slice(cursor, cursor + 32))[0]?.length ?? 0)
  const wordLeft = text.slice(0, cursor).trimEnd().lastIndexOf(' ') + 1
  const wordRight = cursor + (/^ *[^ ]*/.exec(text.slice(cursor))?.[0].length ?? 0)
  const moves: Record<string, number> = {
    ...{ left, right, home: 0, end: text.length, 'word-left': wordLeft, 'word-right': wordRight },
    ...{ 'ctrl-b': left, 'ctrl-f': right, 'ctrl-a': 0, 'ctrl-e': text.length },
  }
  const cuts: Record<string, number> = {
    backspace: left,
    'ctrl-h': left,
    delete: right,
    'ctrl-d': right,
    'ctrl-w': wordLeft,
    'ctrl-u': 0,
    'ctrl-k': text.length,
  }
  const [moveTo, cutTo] = [moves[key], cuts[key]]
  if (cutTo === undefined) return moveTo === undefined ? line : { text, cursor: moveTo }
  const [from, to] = [Math.min(cursor, cutTo), Math.max(cursor, cutTo)]
  return { text: text.slice(0, from) + text.slice(to), cursor: from }
}
