import type { PanelRow, PanelSpan } from '../../../ports/panel.js'
import { harmless } from '../../../view/harmless.js'
import { asPrefixedLine, type Inline, type Line, plain, spansOf } from '../../../view/text.js'

export const panelText = (inline: Inline): PanelSpan[] =>
  spansOf(inline)
    .map((span) => (typeof span === 'string' ? { text: harmless(span) } : { ...span, text: harmless(span.text) }))
    .filter(({ text }) => text !== '')

/** The terminal's lines, with what they set in put under the line before. */
export function panelRows(lines: readonly Line[]): PanelRow[] {
  const top: PanelRow[] = []
  const open: { depth: number; row: PanelRow }[] = []
  for (const { prefix, body } of lines.map(asPrefixedLine)) {
    const label = panelText(prefix).flatMap((span) => (span.text.trim() ? [{ ...span, text: span.text.trim() }] : []))
    const row: PanelRow = { ...(label.length > 0 && { label }), text: panelText(body) }
    if (!row.label && row.text.length === 0) continue
    // `indent` adds a plain span of spaces. A field's further values have a blank label, which is dim.
    const depth = plain(spansOf(prefix).filter((span) => typeof span === 'string' && span.trim() === '')).length
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop()
    const parent = open.at(-1)?.row
    if (parent) parent.rows ??= []
    const siblings = parent?.rows ?? top
    siblings.push(row)
    open.push({ depth, row })
  }
  return top
}
