import { harmless } from '@safe-cli/core/adapter'
import { COPY_BY_HAND, fieldToCopy, tryToCopy } from '../clipboard.js'
import { button, byId, element } from '../dom.js'
import { holding, textNodes } from '../panel/text.js'
import type { Tab } from '../tab.js'

/** Longer than the gap in a double tap, whose second half must not press a button that the first half brought up. */
const ARMING_MS = 600

export interface Choice {
  label: string
  act(): void
  isPrimary?: boolean
  /** Set off to the side, away from where Sign and Execute were. */
  isApart?: boolean
}

/** One state of the guide. */
export interface Step {
  title: string
  /** What went wrong, or must not be missed. */
  alert?: string
  lines: string[]
  field?: HTMLElement
  choices: Choice[]
}

/** Hints put commands between backticks. */
function paragraph(text: string, className = ''): HTMLElement {
  const pieces = harmless(text).split(/`([^`]+)`/)
  const nodes = pieces.flatMap((piece, index) => (index % 2 === 1 ? holding('code', '', piece) : textNodes(piece)))
  return holding('p', className, ...nodes)
}

/** The strip above one tab's terminal. It is on the screen only while that tab is. */
export class GuideView {
  private readonly root = element('section', { className: 'guide', ariaLabel: 'Next step' })
  private readonly words = element('div', { className: 'words', role: 'status', tabIndex: -1 })
  private readonly controls = element('div', { className: 'controls' })
  private readonly extra = element('div', { className: 'extra', role: 'status' })
  private readonly watcher = new MutationObserver(() => this.followTab())

  constructor(
    private readonly tab: Tab,
    onClose: () => void,
  ) {
    const close = button('×', onClose, { className: 'close', ariaLabel: 'Close the guide' })
    this.root.append(this.words, this.controls, this.extra, close)
    byId('guides').append(this.root)
    this.watcher.observe(tab.pane, { attributeFilter: ['hidden'] })
    this.followTab()
    // With the focus in the terminal, a phone would raise its keyboard over the review.
    if (matchMedia('(pointer: coarse)').matches) this.words.focus()
  }

  private followTab(): void {
    this.root.hidden = this.tab.pane.hidden
  }

  show({ title, alert, lines, field, choices }: Step): void {
    // Never onto a button, where a held Enter would press it.
    if (this.root.contains(document.activeElement)) this.words.focus()
    this.words.replaceChildren(
      element('h1', { textContent: title }),
      ...(alert ? [paragraph(alert, 'alert')] : []),
      ...lines.map((line) => paragraph(line)),
    )
    const buttons = choices.map(({ label, act, isPrimary, isApart }) => {
      const made = button(harmless(label), () => made.isConnected && act(), { disabled: true })
      made.classList.toggle('primary', Boolean(isPrimary))
      made.classList.toggle('apart', Boolean(isApart))
      return made
    })
    this.controls.replaceChildren(...(field ? [field] : []), ...buttons)
    this.extra.replaceChildren()
    setTimeout(() => {
      for (const each of buttons) each.disabled = false
    }, ARMING_MS)
  }

  /** Adds to the step, in the place of what was last added. */
  add(text: string, ...nodes: Node[]): void {
    this.extra.replaceChildren(paragraph(text), ...nodes)
    this.extra.scrollIntoView({ block: 'nearest' })
  }

  async copy(link: string, whatNext: string): Promise<void> {
    if (await tryToCopy(link)) this.add(`Copied. ${whatNext}`)
    else this.add(COPY_BY_HAND, fieldToCopy(link))
  }

  remove(): void {
    this.watcher.disconnect()
    this.root.remove()
  }
}
