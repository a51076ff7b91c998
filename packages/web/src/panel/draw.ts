import type { Panel, PanelLevel, PanelRow, PanelSection } from '@safe-cli/core'
import { element } from '../dom.js'
import { hashNode, holding, spanNodes, textNodes } from './text.js'

/** A longer list starts folded. Find in page opens it. */
const MOST_OPEN_ROWS = 30
/** The page gets a turn after so many rows. */
const ROWS_AT_ONCE = 250
const MANY_STEPS = 4
const FRAME_MS = 17
const LEVEL_WORDS: Record<PanelLevel, string> = { danger: 'DANGER', warning: 'Warning', note: 'Note' }

/** The rest of long lists, to be added once the first screen is up. */
type Later = (() => void)[]

function fill<T>(parent: HTMLElement, items: readonly T[], draw: (item: T) => Node, later: Later): HTMLElement {
  for (let start = 0; start < items.length; start += ROWS_AT_ONCE) {
    const add = (): void => parent.append(...items.slice(start, start + ROWS_AT_ONCE).map(draw))
    if (items.length <= MOST_OPEN_ROWS) add()
    else later.push(add)
  }
  return parent
}

function folding(summary: readonly (Node | string)[], content: Node, isOpen: boolean): HTMLElement {
  const details = element('details', { open: isOpen })
  details.append(holding('summary', '', ...summary), content)
  return details
}

/** Whether these rows hold, at any depth, a danger, or a warning that the line above them does not have. */
const holdAlarm = (rows: readonly PanelRow[], above: PanelRow['text']): boolean =>
  rows.some(
    (row) =>
      row.text.some(
        ({ text, style }) => style === 'red' || (style === 'yellow' && !above.some((span) => span.text === text)),
      ) || holdAlarm(row.rows ?? [], above),
  )

function rowNode({ label, text, rows }: PanelRow, later: Later, isOutermost: boolean): HTMLElement {
  const line = [...(label ? [holding('span', 'label', ...spanNodes(label)), ' '] : []), ...spanNodes(text)]
  if (!rows) return holding('li', '', ...line)
  // What holds a batch stays open, since its own line says little.
  const isOpen = isOutermost || rows.length <= MOST_OPEN_ROWS || holdAlarm(rows, text)
  return holding('li', '', folding(line, listNode(rows, later), isOpen))
}

const listNode = (rows: readonly PanelRow[], later: Later, isOutermost = false): HTMLElement =>
  fill(element('ul'), rows, (row) => rowNode(row, later, isOutermost), later)

function findingNode({ level, code, rows }: { level: PanelLevel; code: string; rows: PanelRow[] }, later: Later): Node {
  const name = [holding('b', '', LEVEL_WORDS[level]), ` ${code}${rows.length > 1 ? `, ${rows.length} times` : ''}`]
  const isOpen = level === 'danger' || rows.length <= MOST_OPEN_ROWS
  return holding('div', `finding ${level}`, folding(name, listNode(rows, later), isOpen))
}

function movesNode(moves: readonly { amount: string; from: string; to: string }[], later: Later): Node {
  const moveNode = ({ amount, from, to }: (typeof moves)[number]): Node =>
    holding('li', '', holding('b', '', ...textNodes(amount)), ...textNodes(` from ${from} to ${to}`))
  const listOf = (some: typeof moves): HTMLElement => fill(element('ul', { className: 'moves' }), some, moveNode, later)
  const rest = moves.slice(MOST_OPEN_ROWS)
  const more = rest.length > 0 ? [folding([`${rest.length.toLocaleString('en')} more`], listOf(rest), false)] : []
  return holding('div', '', listOf(moves.slice(0, MOST_OPEN_ROWS)), ...more)
}

function contentOf(section: PanelSection, later: Later): Node[] {
  switch (section.kind) {
    case 'rows':
      return [listNode(section.rows, later, true)]
    case 'findings':
      return section.findings.map((finding) => findingNode(finding, later))
    case 'moves':
      return [movesNode(section.moves, later)]
    case 'hashes': {
      const pairs = section.hashes.flatMap(({ label, hash }) => [
        holding('dt', '', label),
        holding('dd', '', hashNode(hash)),
      ])
      return [holding('dl', '', ...pairs)]
    }
  }
}

function partNode({ title, summary, sections }: Panel['parts'][number], later: Later): Node {
  return holding(
    'article',
    '',
    holding('h2', '', ...textNodes(title)),
    ...(summary ? [holding('p', 'summary', ...textNodes(summary))] : []),
    ...sections.flatMap((section) => [holding('h3', '', section.title), ...contentOf(section, later)]),
  )
}

/** Paper cannot be unfolded. */
function unfoldForPrint(holder: HTMLElement, signal: AbortSignal): void {
  let folded: HTMLDetailsElement[] = []
  const setOpen = (isOpen: boolean): void => {
    for (const details of folded) details.open = isOpen
  }
  const unfold = (): void => {
    folded = [...holder.querySelectorAll<HTMLDetailsElement>('details:not([open])')]
    setOpen(true)
  }
  addEventListener('beforeprint', unfold, { signal })
  addEventListener('afterprint', () => setOpen(false), { signal })
}

/** Unlike a timer, a message is not slowed down in a tab that is in the background. */
const nextTurn = (): Promise<unknown> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = resolve
    port2.postMessage(undefined)
  })

/** Resolves once all of it is in the page, or `signal` says that another has taken its place. */
export async function drawPanel(holder: HTMLElement, { verdict, parts }: Panel, signal: AbortSignal): Promise<void> {
  const later: Later = []
  const print = element('button', {
    type: 'button',
    className: 'print',
    textContent: 'Print',
    onclick: () => window.print(),
  })
  const top = verdict ? [holding('div', `verdict ${verdict.level}`, listNode(verdict.rows, later))] : []
  for (const banner of top) banner.role = verdict?.level === 'danger' ? 'alert' : 'status'
  holder.replaceChildren(...top, ...parts.map((part) => partNode(part, later)), print)
  holder.scrollTop = 0
  unfoldForPrint(holder, signal)
  // A list that is added may add to `later` in its turn.
  for (const add of later) {
    await nextTurn()
    if (signal.aborted) return
    add()
  }
  // The terminal's text comes next and takes as long, so the page first gets a frame.
  if (later.length > MANY_STEPS) await new Promise((resolve) => setTimeout(resolve, FRAME_MS))
}
