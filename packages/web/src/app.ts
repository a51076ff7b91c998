import { byId, keep, recall } from './dom.js'
import { acceptDrops, followLink, openSharedLink, runLocalShell } from './local-shell.js'
import type { SavedTab, Tab } from './tab.js'
import { Tabs } from './tabs.js'
import { workOffline } from './updates.js'

/** In session storage, so that each browser tab gets its own shells back after a reload. */
const SAVED_TABS = 'safe-tabs'
const MOST_TABS = 12

/** Resolves once a tab's shell has drawn its first prompt. */
const prompted = (tab: Tab): Promise<Tab> =>
  new Promise((resolve) => {
    const hook = tab.xterm.parser.registerOscHandler(133, () => {
      resolve(tab)
      setTimeout(() => hook.dispose())
      return false
    })
  })

/** The page with its shells running inside it. */
export function startApp(): void {
  const welcome = byId('welcome')
  const session = recall<{ tabs: SavedTab[]; selected: number }>('sessionStorage', SAVED_TABS)
  const { tabs: restored = [], selected = 0 } = session
  const tabs: Tabs = new Tabs({
    onNew: () => tabs.all.length < MOST_TABS && open(),
    onClose: (tab) => tab.closing.abort(),
    onLink: followLink,
    onChange: () =>
      keep('sessionStorage', SAVED_TABS, {
        selected: tabs.selected,
        tabs: tabs.all.map(({ marks }): SavedTab => ({ screens: marks.saved, account: marks.account })),
      }),
  })

  function open(saved?: SavedTab): Promise<Tab> {
    const tab = tabs.add(saved)
    const ready = prompted(tab)
    void ready.then(() => tab.accelerate())
    tab.xterm.onData((data) => {
      if (data === '\r') welcome.hidden = true
    })
    void runLocalShell(tab).finally(() => {
      if (tabs.all.length === 1) void open()
      tabs.remove(tab)
    })
    return ready
  }

  const ready = Promise.all(restored.length > 0 ? restored.map(open) : [open()])
  tabs.select(selected)
  const freeTab = (): Promise<Tab> => ready.then(() => (tabs.current.marks.state === 'busy' ? open() : tabs.current))

  welcome.hidden = tabs.current.marks.saved.length > 0
  byId('run-demo').onclick = async () => (await freeTab()).type('demo', { enter: true })
  byId('run-help').onclick = async () => (await freeTab()).type('help', { enter: true })
  acceptDrops(() => tabs.current)
  addEventListener('hashchange', () => openSharedLink(freeTab))
  void openSharedLink(freeTab)
  // After the prompt, so that fetching the rest for offline use does not hold it up.
  ready.then(workOffline).catch(() => {})
}
