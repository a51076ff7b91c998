import stringWidth from 'fast-string-width'
import { harmless } from './harmless.js'

const styleCodes = { bold: '1', dim: '2', red: '1;31', green: '32', yellow: '33', cyan: '36' } as const
export type Style = keyof typeof styleCodes

export type Span = string | { text: string; style: Style }
export type Inline = Span | readonly Span[]

/** A line whose body wraps under itself, to the right of its prefix. */
export interface PrefixedLine {
  prefix: Inline
  body: Inline
  /** For commands and links, which must survive being copied. */
  unbroken?: boolean
  /** A row of a table of this width. On a narrower screen it wraps between its words, without its padding. */
  tableWidth?: number
  /** Sets further rows in by so many columns more. */
  hang?: number
}

/** Everything shown to people is built from lines, and `render` makes each span harmless. */
export type Line = Inline | PrefixedLine

const styled =
  (style: Style) =>
  (text: string): Span => ({ text, style })

export const bold = styled('bold')
export const dim = styled('dim')
export const red = styled('red')
export const green = styled('green')
export const yellow = styled('yellow')
export const cyan = styled('cyan')

export const widthOf = (text: string): number => (/^[ -~…✓]*$/.test(text) ? text.length : stringWidth(text))

export const spansOf = (inline: Inline): readonly Span[] =>
  typeof inline === 'string' || 'style' in inline ? [inline] : inline

export const plain = (inline: Inline): string =>
  spansOf(inline)
    .map((span) => harmless(typeof span === 'string' ? span : span.text))
    .join('')

export const asPrefixedLine = (line: Line): PrefixedLine =>
  typeof line !== 'string' && 'prefix' in line ? line : { prefix: '', body: line }

export interface RenderOptions {
  columns: number
  color: boolean
  /** A pipe has no edge, and gets a table's rows whole. */
  isScreen?: boolean
}

const paint = (text: string, span: Span, color: boolean): string =>
  color && typeof span !== 'string' && text !== '' ? `\x1b[${styleCodes[span.style]}m${text}\x1b[0m` : text

const USUAL_COLUMNS = 80

/** Wraps at spaces only, so that an address or a hash is never split. */
function renderLine(line: PrefixedLine, { columns, color, isScreen }: RenderOptions): string {
  const { prefix, body } = line
  const isSqueezed = isScreen && (line.tableWidth ?? 0) > columns
  const unbroken = line.unbroken && !isSqueezed
  const prefixWidth = widthOf(plain(prefix))
  // On a narrow screen a deep indent would leave no room.
  const hang = prefixWidth > columns / 3 ? 4 : prefixWidth + (line.hang ?? 0)
  let output = spansOf(prefix)
    .map((span) => paint(plain(span), span, color))
    .join('')
  let column = prefixWidth
  let gap = ''
  for (const span of spansOf(body)) {
    let pending = ''
    for (const piece of plain(span).match(/ +|[^ ]+/g) ?? []) {
      if (piece.startsWith(' ')) {
        gap = isSqueezed ? (gap + piece).slice(0, 2) : gap + piece
        continue
      }
      const width = widthOf(piece)
      // On a narrow screen an address gives up its indent, rather than be split by the terminal.
      const start = columns < USUAL_COLUMNS && width <= columns ? Math.min(hang, columns - width) : hang
      const mayBreak = gap !== '' || (column === prefixWidth && start < hang)
      if (!unbroken && mayBreak && column > start && column + gap.length + width > columns) {
        const isRowEmpty = column === prefixWidth && gap === '' && plain(prefix).trim() === ''
        output = `${isRowEmpty ? '' : `${output}${paint(pending, span, color)}\n`}${' '.repeat(start)}`
        pending = ''
        column = start
        gap = ''
      }
      pending += gap + piece
      column += gap.length + width
      gap = ''
    }
    output += paint(pending, span, color)
  }
  return `${output.trimEnd()}\n`
}

export const render = (lines: readonly Line[], options: RenderOptions): string =>
  lines.map((line) => renderLine(asPrefixedLine(line), options)).join('')
