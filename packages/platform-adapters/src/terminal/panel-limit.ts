import type { Panel, PanelRow, PanelSection } from '@safe-cli/core'

/** Well under what a browser may leave unread. */
const MOST_BYTES = 400_000
const MOST_IN_A_SECTION = 20_000
const ROWS_TO_TRY = [200, 50, 10]

const sizeOf = (value: object): number => new TextEncoder().encode(JSON.stringify(value)).length
const count = (number: number): string => number.toLocaleString('en')
const notSent = (what: string): PanelRow => ({
  text: [{ text: `${what} not sent to this panel. Read the review in the terminal.`, style: 'yellow' }],
})

function firstRows(rows: readonly PanelRow[], most: number): PanelRow[] {
  const kept = rows.slice(0, most).map((row) => (row.rows ? { ...row, rows: firstRows(row.rows, most) } : row))
  // In front, so that nobody takes the start of a list for all of it.
  return rows.length > most
    ? [notSent(`The last ${count(rows.length - most)} of these ${count(rows.length)} were`), ...kept]
    : kept
}

function shortened(section: PanelSection, most: number): PanelSection {
  if (section.kind === 'rows') return { ...section, rows: firstRows(section.rows, most) }
  if (section.kind === 'findings')
    return { ...section, findings: section.findings.map((each) => ({ ...each, rows: firstRows(each.rows, most) })) }
  if (section.kind !== 'moves' || section.moves.length <= most) return section
  const title = `${section.title}: only the first ${most} of ${count(section.moves.length)}`
  return { ...section, title, moves: section.moves.slice(0, most) }
}

const leftOut = ({ title }: PanelSection): PanelSection => ({
  kind: 'rows',
  title,
  rows: [notSent('This is too long, and was')],
})

const withSections = (panel: Panel, change: (section: PanelSection) => PanelSection): Panel => ({
  ...panel,
  parts: panel.parts.map((part) => ({ ...part, sections: part.sections.map(change) })),
})

/** A panel that is too large to send loses the ends of its long lists, and says so. The verdict and the hashes stay. */
export function withinLimit(panel: Panel): Panel {
  if (sizeOf(panel) <= MOST_BYTES) return panel
  let shorter = panel
  for (const most of ROWS_TO_TRY) {
    shorter = withSections(panel, (section) =>
      sizeOf(section) > MOST_IN_A_SECTION ? shortened(section, most) : section,
    )
    if (sizeOf(shorter) <= MOST_BYTES) return shorter
  }
  return withSections(shorter, (section) => (sizeOf(section) > MOST_IN_A_SECTION ? leftOut(section) : section))
}
