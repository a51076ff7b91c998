import { indent, plural } from '../../view/layout.js'
import { asPrefixedLine, dim, type Inline, type Line, plain, type Span, spansOf } from '../../view/text.js'
import type { CallText } from './call-text.js'
import { cellItem, isSameCell, packed, widthInside } from './cells.js'
import type { Group } from './groups.js'

/** A call with its number, and the codes of its findings. */
export interface NumberedText extends CallText {
  lead: string
  tags: Span[]
  sendsCoin: boolean
}

const LEAST_SENTENCES = 3
const MOST_GAPS = 2
/** Rows up to this long are set side by side. */
const SHORT_ROW = 24

export const textOf = (lines: readonly Line[]): string =>
  lines
    .map(asPrefixedLine)
    .map(({ prefix, body }) => plain(prefix) + plain(body))
    .join('\n')

function entryLines(lead: string, items: readonly Inline[], more: readonly Line[], depth: number): Line[] {
  const shown = items.filter((item) => plain(item) !== '')
  return [...packed(lead, shown, widthInside(depth)), ...indent(more, Math.max(lead.length, 2))]
}

/** One call alone. With `isRaw` each argument has its own line. */
export function singleLines(text: NumberedText, depth: number, isRaw = false): Line[] {
  const { lead, title, unknown, tags, cells, more } = text
  if (!unknown) return entryLines(lead, [title, ...tags], more, depth)
  const heading = [`${plain(title)} on ${unknown.target}`, unknown.mark ?? '', ...tags]
  const items = cells.map(cellItem)
  if (isRaw) return entryLines(lead, heading, [...items, ...more], depth)
  return entryLines(lead, [...heading, ...items], more, depth)
}

/** What like calls share, and for each of them what is its own. */
interface Fold {
  shared: Inline[]
  own: Inline[][]
}

function foldArguments(texts: Group<NumberedText>): Fold {
  const [{ title, unknown, cells }] = texts
  const isTargetShared = texts.every((text) => text.unknown?.target === unknown?.target)
  // By place as well as by label, since two parameters can have one name.
  const isShared = cells.map((cell, index) => texts.every((text) => isSameCell(cell, text.cells[index])))
  return {
    shared: [
      `${plain(title)} ${plural(texts.length, 'time')}${isTargetShared ? ` on ${unknown?.target}` : ''}`,
      unknown?.mark ?? '',
      ...cells.filter((_, index) => isShared[index]).map(cellItem),
    ],
    own: texts.map((text) => [
      ...(isTargetShared ? [] : [`on ${text.unknown?.target}`]),
      ...text.cells.filter((_, index) => !isShared[index]).map(cellItem),
    ]),
  }
}

/** Sentences that differ in a word or two: the sentence once, with gaps that each row fills. */
function foldSentences(texts: Group<NumberedText>): Fold | undefined {
  // What is in brackets belongs to the word before it.
  const sentences = texts.map(({ title }) => plain(title).split(/ (?!\(|[^(]*\))/))
  const [first = []] = sentences
  if (texts.length < LEAST_SENTENCES || sentences.some(({ length }) => length !== first.length)) return undefined
  const isShared = first.map((word, index) => sentences.every((words) => words[index] === word))
  if (!isShared[0] || isShared.filter((shared) => !shared).length > MOST_GAPS) return undefined
  const pattern = first.map((word, index) => (isShared[index] ? word : '…')).join(' ')
  return {
    shared: [[pattern, dim(`, ${plural(texts.length, 'time')}:`)]],
    own: sentences.map((words) => words.filter((_, index) => !isShared[index])),
  }
}

/** Calls of one function. Each keeps its number, and everything in which it differs. */
export function foldedLines(texts: Group<NumberedText>, depth: number): Line[] {
  const [first] = texts
  const fold = texts.length > 1 && (first.unknown ? foldArguments(texts) : foldSentences(texts))
  if (!fold) return texts.flatMap((text) => singleLines(text, depth))
  // An amount that stood once above the rows would read as their total.
  const isMoreShared = texts.every(({ more, sendsCoin }) => !sendsCoin && textOf(more) === textOf(first.more))
  const areTagsShared = texts.every(({ tags }) => textOf(tags) === textOf(first.tags))
  const heading = entryLines(
    '',
    [...fold.shared, ...(areTagsShared ? first.tags : [])],
    isMoreShared ? first.more : [],
    depth,
  )
  const rows = texts.map(({ lead, tags, more }, index) => {
    const own = fold.own[index] ?? []
    const items = [...(own.length > 0 ? own : [dim('as above')]), ...(areTagsShared ? [] : tags)]
    return entryLines(lead, items, isMoreShared ? [] : more, depth + 2)
  })
  const areShort = rows.every((row) => row.length === 1 && textOf(row).length <= SHORT_ROW)
  if (!areShort) return [...heading, ...indent(rows.flat())]
  const items = rows
    .flat()
    .map(asPrefixedLine)
    .map(({ prefix, body }) => [...spansOf(prefix), ...spansOf(body), ' '])
  return [...heading, ...packed('  ', items, widthInside(depth))]
}
