import type { Panel, PanelPort } from '@safe-cli/core'
import { element } from '../dom.js'

/** The place of one terminal's panel. The code that draws it loads on first use. */
export class PanelSlot implements PanelPort {
  readonly element = element('section', { className: 'review-panel', ariaLabel: 'Review', tabIndex: 0, hidden: true })
  private showing = new AbortController()

  /** `onLayout` is called when the panel has come or gone, before anything more is written to the terminal. */
  constructor(private readonly onLayout: () => void) {}

  async show(panel: Panel | undefined): Promise<void> {
    this.showing.abort()
    this.showing = new AbortController()
    const { signal } = this.showing
    this.element.replaceChildren()
    if (this.element.hidden !== !panel) {
      this.element.hidden = !panel
      this.onLayout()
    }
    if (!panel) return
    const { drawPanel } = await import('./draw.js').catch((error: unknown) => {
      if (!signal.aborted) void this.show(undefined)
      throw error
    })
    if (!signal.aborted) await drawPanel(this.element, panel, signal)
  }
}
