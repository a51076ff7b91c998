import { brief } from '@safe-cli/core/adapter'
import { button, byId, element } from './dom.js'
import { handleShortcut, setUpQuickKeys } from './keys.js'
import { terminalOptions, watchPreferences } from './preferences.js'
import { setUpSearch } from './search.js'
import { type SavedTab, Tab } from './tab.js'

/** Where the tabs' shells run: in this page, or on a host. */
export interface Backend {
  onNew(): void
  onClose(tab: Tab): void
  onChange(): void
  onLink(url: string): void
}

/** The row of tabs, and the controls that act on the current one. Its backend keeps at least one open. */
export class Tabs {
  all: Tab[] = []
  selected = 0
  private readonly openSearch = setUpSearch(() => this.current)

  constructor(readonly backend: Backend) {
    new ResizeObserver(() => this.all[this.selected]?.fit()).observe(byId('terminals'))
    byId('new-tab').onclick = () => backend.onNew()
    setUpQuickKeys(this)
    watchPreferences(() => {
      for (const { xterm } of this.all) xterm.options = terminalOptions()
      this.all[this.selected]?.fit()
    })
  }

  get current(): Tab {
    return this.all[this.selected] as Tab
  }

  add(saved: SavedTab = { screens: [] }, { select = true } = {}): Tab {
    const tab = new Tab({
      holder: byId('terminals'),
      options: terminalOptions(),
      saved,
      onChange: () => this.update(),
      onLink: this.backend.onLink,
      onKey: (event) => handleShortcut(event, this, this.openSearch),
    })
    this.all.push(tab)
    this.select(select ? this.all.length - 1 : this.selected)
    return tab
  }

  remove(tab: Tab): void {
    const { current } = this
    this.all = this.all.filter((other) => other !== tab)
    tab.dispose()
    this.select(current === tab ? this.selected : this.all.indexOf(current))
  }

  select(index: number): void {
    this.selected = Math.min(index, this.all.length - 1)
    for (const tab of this.all) tab.pane.hidden = tab !== this.current
    this.update()
    this.current.fit()
    this.current.xterm.focus()
  }

  private update(): void {
    // A list of tabs may hold nothing else, so it owns them from beside their close buttons.
    const list = element('div', { role: 'tablist', ariaLabel: 'Shells' })
    list.setAttribute('aria-owns', this.all.map((_, index) => `tab-${index}`).join(' '))
    byId('tabs').replaceChildren(
      list,
      ...this.all.map((tab, index) => {
        const title = brief(tab.marks.account ?? `Shell ${index + 1}`, 30)
        const label = button(title, () => this.select(index), {
          id: `tab-${index}`,
          role: 'tab',
          ariaSelected: String(tab === this.current),
        })
        label.dataset.state = tab.marks.state
        const holder = element('div', { className: 'tab', role: 'presentation' })
        holder.append(
          label,
          button('×', () => this.backend.onClose(tab), { ariaLabel: `Close ${title}` }),
        )
        return holder
      }),
    )
    this.backend.onChange()
  }
}
