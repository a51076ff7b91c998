import { badInput, messageOf, quote, unlessThrows } from '../errors.js'
import { isObject } from '../is-object.js'
import { withoutFence } from './text.js'

const MAX_DEPTH = 64

/** The version in a field of unchecked JSON, if it is above the newest that is known. */
export function newerVersion(value: unknown, field: string, newest: number): number | undefined {
  const version = isObject(value) ? value[field] : undefined
  return typeof version === 'number' && version > newest ? version : undefined
}

const lineAt = (text: string, position: number): number => text.slice(0, position).split('\n').length

function endOfString(text: string, opening: number): number {
  let index = opening + 1
  while (index < text.length && text[index] !== '"') index += text[index] === '\\' ? 2 : 1
  return index
}

/** Puts quotes round each number that a JavaScript number could not hold exactly as it is written. */
function protectNumbers(text: string, source: string, maxDepth = MAX_DEPTH): string {
  const token = /["[\]{}]|-?\d+(\.\d+)?([eE][+-]?\d+)?/g
  let output = ''
  let copied = 0
  let depth = 0
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match
    if (found === '"') token.lastIndex = endOfString(text, match.index) + 1
    else if (found === '[' || found === '{') depth++
    else if (found === ']' || found === '}') depth--
    else if (!/^-?\d{1,15}$/.test(found)) {
      output += `${text.slice(copied, match.index)}"${found}"`
      copied = token.lastIndex
    }
    if (depth > maxDepth) throw badInput(`${source} nests more than ${maxDepth} levels deep.`, 'Check the file.')
  }
  return output + text.slice(copied)
}

/** JSON has no comments, so people repeat keys such as these. */
const COMMENT_KEY = /^(\/\/|#|[_$]+comment)/

/** An object or a list that has been opened and not yet closed. */
interface Container {
  /** The text of each member's value so far, by its key. */
  values: Map<string, string>
  member?: { key: string; valueStart: number }
}

/** `JSON.parse` keeps the last value of a repeated key, while a person or another program may go by the first. */
function assertOneValuePerKey(validJson: string, source: string): void {
  const token = /["[\]{}:,]/g
  const open: Container[] = []
  let lastString = ''
  for (let match = token.exec(validJson); match; match = token.exec(validJson)) {
    const [found] = match
    const container = open.at(-1)
    if (found === '"') {
      token.lastIndex = endOfString(validJson, match.index) + 1
      lastString = validJson.slice(match.index, token.lastIndex)
    } else if (found === '{' || found === '[') open.push({ values: new Map() })
    else if (found === ':' && container) container.member = { key: JSON.parse(lastString), valueStart: token.lastIndex }
    else if (container?.member) {
      const { key, valueStart } = container.member
      const value = validJson.slice(valueStart, match.index).trim()
      if ((container.values.get(key) ?? value) !== value && !COMMENT_KEY.test(key))
        throw badInput(
          `${source} gives ${quote(key)} twice, with different values, at line ${lineAt(validJson, valueStart)}.`,
          'Keep the one that is meant.',
        )
      container.values.set(key, value)
    }
    if (found === '}' || found === ']') open.pop()
  }
}

/** Parses JSON without rounding: a fraction, an exponent or a long integer arrives as the text that spelled it. */
export function parseJson(text: string, source: string): unknown {
  const trimmed = withoutFence(text).trim()
  if (trimmed === '') throw badInput(`${source} is empty.`, 'Check that it was saved or copied whole.')
  const exact = protectNumbers(trimmed, source)
  let json: unknown
  try {
    json = JSON.parse(exact)
  } catch (error) {
    // The parser's own message quotes the input, which may be a key file given by mistake.
    const position = /position (\d+)/.exec(messageOf(error))?.[1]
    const place = position ? ` at line ${lineAt(exact, Number(position))}` : ''
    throw badInput(`${source} is not valid JSON${place}.`, 'Check that it is the right file, and that it is whole.')
  }
  assertOneValuePerKey(exact, source)
  return json
}

/**
 * A server's reply, parsed as exactly, or `undefined` if it is not JSON. Its depth is not limited, since one deep entry
 * must not hide the rest of a list.
 */
export const parseReply = (text: string): unknown =>
  unlessThrows(() => JSON.parse(protectNumbers(text, 'The reply', Number.POSITIVE_INFINITY)))
