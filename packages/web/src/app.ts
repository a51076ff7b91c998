import { acceptFiles, acceptLinks } from './arrivals.js'
import { byId, keep, recall } from './dom.js'
import { type FreeShell, followLink, type LocalShell, startLocalShell } from './local-shell.js'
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

  const shells = new WeakMap<Tab, LocalShell>()

  function open(saved?: SavedTab): Promise<LocalShell> {
    const tab = tabs.add(saved)
    const ready = prompted(tab)
    void ready.then(() => tab.accelerate())
    tab.xterm.onData((data) => {
      if (data === '\r') welcome.hidden = true
    })
    const shell = startLocalShell(tab)
    shells.set(tab, shell)
    void shell.ended.finally(() => {
      if (tabs.all.length === 1) void open()
      tabs.remove(tab)
    })
    return ready.then(() => shell)
  }

  const ready = Promise.all(restored.length > 0 ? restored.map(open) : [open()])
  tabs.select(selected)
  const freeShell: FreeShell = async (options) => {
    await ready
    const shell = shells.get(tabs.current)
    // A second link gets a tab of its own, so that a button never changes its meaning under a finger.
    const isTaken = options?.unguided && shell?.driver.onTypedCommand !== undefined
    return shell?.driver.isFree && !isTaken ? shell : open()
  }

  welcome.hidden = tabs.current.marks.saved.length > 0
  byId('run-demo').onclick = async () => (await freeShell()).tab.type('demo')
  byId('run-help').onclick = async () => (await freeShell()).tab.type('help')
  acceptFiles(freeShell)
  acceptLinks(freeShell)
  // After the prompt, so that fetching the rest for offline use does not hold it up.
  ready.then(workOffline).catch(() => {})
}
