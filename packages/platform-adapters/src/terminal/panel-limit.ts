import type { Panel, PanelSection } from '@safe-cli/core'

/** Well under what a browser may leave unread, or it would be sent the panel again and again. */
const MOST_CHARACTERS = 400_000
const MOST_IN_A_SECTION = 20_000

const sizeOf = (value: object): number => JSON.stringify(value).length

const leftOut = ({ title }: PanelSection): PanelSection => ({
  kind: 'rows',
  title,
  rows: [{ text: [{ text: 'Too long to send here. Read it in the terminal.', style: 'yellow' }] }],
})

/** A panel that is too large to send loses its long sections, and says so. The verdict and the hashes stay. */
export function withinLimit(panel: Panel): Panel {
  if (sizeOf(panel) <= MOST_CHARACTERS) return panel
  const shortened = (section: PanelSection): PanelSection =>
    sizeOf(section) > MOST_IN_A_SECTION ? leftOut(section) : section
  return { ...panel, parts: panel.parts.map((part) => ({ ...part, sections: part.sections.map(shortened) })) }
}
