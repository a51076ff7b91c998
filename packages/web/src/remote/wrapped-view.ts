import type { IBuffer, IBufferCell, Terminal } from '@xterm/xterm'
import { element } from '../dom.js'

const MOST_ROWS = 1000
const REDRAW_MS = 80
const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white', 'dim']

type Run = [className: string, text: string]

function classOf(cell: IBufferCell): string {
  const colour = cell.isFgPalette() && COLOURS[cell.getFgColor()]
  return [colour, cell.isBold() && 'bold', cell.isDim() && 'dim', cell.isInverse() && 'inverse']
    .filter(Boolean)
    .join(' ')
}

/** The buffer's last lines. Rows that the terminal itself broke are one line again. */
function linesOf(buffer: IBuffer): Run[][] {
  const first = Math.max(buffer.length - MOST_ROWS, 0)
  const lines: Run[][] = first > 0 ? [[['yellow', 'Earlier lines are not shown while lines are wrapped.']]] : []
  const cell = buffer.getNullCell()
  for (let y = first; y < buffer.length; y++) {
    const row = buffer.getLine(y)
    if (!row) continue
    if (!row.isWrapped || y === first) lines.push([])
    const runs = lines.at(-1) ?? []
    let end = row.length
    while (end > 0 && row.getCell(end - 1, cell)?.getChars() === '') end--
    for (let x = 0; x < end; x++) {
      // The second half of a wide character has no width.
      if (row.getCell(x, cell)?.getWidth() === 0) continue
      const [className, text, last] = [classOf(cell), cell.getChars() || ' ', runs.at(-1)]
      if (last?.[0] === className) last[1] += text
      else runs.push([className, text])
    }
  }
  return lines.slice(0, lines.findLastIndex((runs) => runs.length > 0) + 1)
}

/**
 * Another browser's terminal as text that wraps, for a screen that it does not fit. The terminal itself must keep
 * the host's size: prompts redraw by counting rows, and at another width would erase the wrong ones.
 */
export class WrappedView {
  private readonly text = element('div', {
    className: 'wrapped-view',
    role: 'region',
    ariaLabel: 'Terminal',
    tabIndex: 0,
    hidden: true,
  })
  private readonly holder: HTMLElement
  private readonly observer = new ResizeObserver(() => this.update())
  private drawn: { key: string; node: HTMLElement }[] = []
  private pending: ReturnType<typeof setTimeout> | undefined
  private isAtEnd = true
  private isBorrowed = false
  private isWanted = true
  /** Whether the terminal is another's, and larger than its place here. */
  isNeeded = false

  constructor(
    private readonly xterm: Terminal,
    private readonly onChange: () => void,
  ) {
    const { text } = this
    this.holder = xterm.element?.parentElement as HTMLElement
    this.holder.append(text)
    for (const box of [this.holder, xterm.element as HTMLElement]) this.observer.observe(box)
    xterm.onWriteParsed(() => {
      if (!text.hidden) this.pending ??= setTimeout(() => this.draw(), REDRAW_MS)
    })
    // The browser scrolls this. The terminal behind it must not take the drag too.
    text.onpointerdown = (event) => event.stopPropagation()
    text.onscroll = () => {
      this.isAtEnd = text.scrollHeight - text.scrollTop - text.clientHeight < 20
    }
  }

  set(isBorrowed: boolean, isWanted: boolean): void {
    if (isBorrowed === this.isBorrowed && isWanted === this.isWanted) return
    this.isBorrowed = isBorrowed
    this.isWanted = isWanted
    this.update()
  }

  private update(): void {
    const { holder, xterm, text, isNeeded: wasNeeded } = this
    const screen = holder.querySelector<HTMLElement>('.xterm-screen')
    const overflows =
      screen !== null && (screen.offsetWidth > holder.offsetWidth || screen.offsetHeight > holder.offsetHeight)
    this.isNeeded = this.isBorrowed && overflows
    text.hidden = !(this.isNeeded && this.isWanted)
    if (!text.hidden) {
      text.style.font = `${xterm.options.fontSize}px / 1.3 ${xterm.options.fontFamily}`
      holder.scrollTo(0, 0)
      this.draw()
    }
    if (this.isNeeded !== wasNeeded) this.onChange()
  }

  /** Lines that have not changed keep their nodes, and so any selection in them. */
  private draw(): void {
    clearTimeout(this.pending)
    this.pending = undefined
    const { text, drawn } = this
    this.drawn = linesOf(this.xterm.buffer.active).map((runs, index) => {
      const [key, old] = [JSON.stringify(runs), drawn[index]]
      if (old?.key === key) return old
      const node = element('div')
      node.append(...runs.map(([className, textContent]) => element('span', { className, textContent })))
      if (old) old.node.replaceWith(node)
      else text.append(node)
      return { key, node }
    })
    for (const { node } of drawn.slice(this.drawn.length)) node.remove()
    if (this.isAtEnd) text.scrollTop = text.scrollHeight
  }

  /** Goes back to the end, at once. A new panel must not stand beside the question of an earlier command. */
  showEnd(): void {
    this.isAtEnd = true
    if (!this.text.hidden) this.draw()
  }

  dispose(): void {
    clearTimeout(this.pending)
    this.observer.disconnect()
  }
}
