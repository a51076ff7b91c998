import { brief } from '@safe-cli/core/view/harmless'
import { button, byId, element, keep, recall } from './dom.js'
import { terminalOptions } from './preferences.js'
import { type SavedTab, Tab, type TabSetup } from './tab.js'

const MOST_TABS = 12

export interface TabsSetup extends Pick<TabSetup, 'onKey' | 'onLink'> {
  /** Where in session storage the tabs are kept. */
  key: string
  /** Runs a tab's shell. The tab closes when that ends. */
  run(tab: Tab): Promise<void>
}

/** The open tabs. They are kept in session storage, so that each browser tab gets its own back after a reload. */
export class Tabs {
  private all: Tab[] = []
  private selected = 0

  constructor(private readonly setup: TabsSetup) {
    const { tabs = [], selected = 0 } = recall<{ tabs: SavedTab[]; selected: number }>('sessionStorage', setup.key)
    for (const saved of tabs) this.open(saved)
    if (this.all.length === 0) this.open()
    this.select(selected)
    new ResizeObserver(() => this.current.fit()).observe(byId('terminals'))
    byId('new-tab').onclick = () => this.open()
  }

  get current(): Tab {
    return this.all[this.selected] as Tab
  }

  open(saved: SavedTab = { screens: [] }): void {
    if (this.all.length === MOST_TABS) return
    const tab = new Tab({ ...this.setup, saved, onChange: () => this.update() })
    this.select(this.all.push(tab) - 1)
    void this.setup.run(tab).finally(() => this.close(tab))
  }

  close(tab: Tab): void {
    if (!this.all.includes(tab)) return
    const { current } = this
    this.all = this.all.filter((other) => other !== tab)
    tab.dispose()
    if (this.all.length === 0) this.open()
    else this.select(current === tab ? this.selected : this.all.indexOf(current))
  }

  select(index: number): void {
    this.selected = Math.min(index, this.all.length - 1)
    for (const tab of this.all) tab.pane.hidden = tab !== this.current
    this.update()
    this.current.fit()
    this.current.xterm.focus()
  }

  applyPreferences(): void {
    for (const { xterm } of this.all) xterm.options = terminalOptions()
    this.current.fit()
  }

  private update(): void {
    byId('tabs').replaceChildren(
      ...this.all.map((tab, index) => {
        const title = brief(tab.marks.account ?? `Shell ${index + 1}`, 30)
        const label = button(title, () => this.select(index), {
          role: 'tab',
          ariaSelected: String(tab === this.current),
        })
        label.dataset.state = tab.marks.state
        const holder = element('div', { className: 'tab', role: 'presentation' })
        holder.append(
          label,
          button('×', () => this.close(tab), { ariaLabel: `Close ${title}` }),
        )
        return holder
      }),
    )
    const tabs = this.all.map(({ marks }): SavedTab => ({ screens: marks.saved, account: marks.account }))
    keep('sessionStorage', this.setup.key, { tabs, selected: this.selected })
  }
}
