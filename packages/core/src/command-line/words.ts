import { badInput } from '../errors.js'

export interface Word {
  text: string
  /** Where it starts in the line. */
  start: number
  isRedirect: boolean
}

/**
 * Splits a line without judging it, since completion works on unfinished ones. A quote opens only at the start of a
 * word or after `=`, so that m/44'/60'/0' keeps its marks; and JSON needs no quotes at all.
 */
export function splitWords(line: string): { words: Word[]; openQuote?: string } {
  const words: Word[] = []
  let index = 0
  while (index < line.length) {
    const start = index
    const first = line.charAt(index)
    const jsonEnd = first === '{' ? line.lastIndexOf('}') + 1 : 0
    // Only a # by itself starts a comment: `#12` may be text to sign, and `#tx=` is a link.
    if (first === '#' && line.charAt(index + 1).trim() === '') break
    if (/\s/.test(first)) index++
    else if (first === '>' || jsonEnd > index) {
      index = first === '>' ? index + 1 : jsonEnd
      words.push({ text: line.slice(start, index), start, isRedirect: first === '>' })
    } else {
      let text = ''
      let quote: string | undefined
      for (; index < line.length && (quote || !/[\s>]/.test(line.charAt(index))); index++) {
        const [character, next] = [line.charAt(index), line.charAt(index + 1)]
        if (character === quote) quote = undefined
        else if (character === '\\' && quote !== "'" && (quote ? /["\\]/ : /["'\s>]/).test(next))
          text += line.charAt(++index)
        else if (!quote && /["']/.test(character) && (index === start || /[='"]/.test(line.charAt(index - 1))))
          quote = character
        else text += character
      }
      words.push({ text, start, isRedirect: false })
      if (quote) return { words, openQuote: quote }
    }
  }
  return { words }
}

export interface CommandLine {
  argv: string[]
  /** The file after `>`. */
  redirect?: string
}

export function parseLine(line: string): CommandLine {
  const { words, openQuote } = splitWords(line)
  if (openQuote) throw badInput(`A ${openQuote} is opened and not closed.`, 'Close it, or put a backslash before it.')
  const operator = words.find(({ text, start }) => /^(\|\|?|&&?|;|<)$/.test(text) && line.startsWith(text, start))
  if (operator)
    throw badInput(`This shell has no ${operator.text}.`, 'It runs one command a line; `> file` saves its output.')
  const at = words.findIndex(({ isRedirect }) => isRedirect)
  const target = at < 0 ? undefined : words[at + 1]
  if (at >= 0 && (!target || target.isRedirect || at + 2 < words.length)) {
    throw badInput(
      '> must be followed by one file name, at the end of the line.',
      'For example: tx export 0x12ab > tx.json',
    )
  }
  const argv = (at < 0 ? words : words.slice(0, at)).map(({ text }) => text)
  return { argv: argv[0] === 'safe' ? argv.slice(1) : argv, redirect: target?.text }
}
