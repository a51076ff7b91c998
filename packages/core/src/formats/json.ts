import { badInput, messageOf } from '../errors.js'

const MAX_DEPTH = 64

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The version in a field of unchecked JSON, if it is above the newest that is known. */
export function newerVersion(value: unknown, field: string, newest: number): number | undefined {
  const version = isObject(value) ? value[field] : undefined
  return typeof version === 'number' && version > newest ? version : undefined
}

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

/** Parses JSON without rounding: a fraction, an exponent or a long integer arrives as the text that spelled it. */
export function parseJson(text: string, source: string): unknown {
  // Text copied from a chat often keeps its code fence.
  const trimmed = text
    .trim()
    .replace(/^```\w*\s([\s\S]*)```$/, '$1')
    .trim()
  if (trimmed === '') throw badInput(`${source} is empty.`, 'Check that it was saved or copied whole.')
  const exact = protectNumbers(trimmed, source)
  try {
    return JSON.parse(exact)
  } catch (error) {
    // The parser's own message quotes the input, which may be a key file given by mistake.
    const position = /position (\d+)/.exec(messageOf(error))?.[1]
    const place = position ? ` at line ${exact.slice(0, Number(position)).split('\n').length}` : ''
    throw badInput(`${source} is not valid JSON${place}.`, 'Check that it is the right file, and that it is whole.')
  }
}

/**
 * A server's reply, parsed as exactly, or `undefined` if it is not JSON. Its depth is not limited, since one deep entry
 * must not hide the rest of a list.
 */
export function parseReply(text: string): unknown {
  try {
    return JSON.parse(protectNumbers(text, 'The reply', Number.POSITIVE_INFINITY))
  } catch {
    return undefined
  }
}
