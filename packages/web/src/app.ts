import { byId } from './dom.js'
import { handleShortcut, setUpQuickKeys } from './keys.js'
import { acceptDrops, followLink, openSharedLink, runLocalShell } from './local-shell.js'
import { watchPreferences } from './preferences.js'
import { setUpSearch } from './search.js'
import type { Tab } from './tab.js'
import { Tabs } from './tabs.js'
import { workOffline } from './updates.js'

/** Resolves once a tab's shell has drawn its first prompt. */
const prompted = ({ xterm }: Tab): Promise<void> =>
  new Promise((resolve) => {
    const hook = xterm.parser.registerOscHandler(133, () => {
      resolve()
      setTimeout(() => hook.dispose())
      return false
    })
  })

function welcome(tab: Tab, ready: Promise<void>, current: () => Tab): void {
  const panel = byId('welcome')
  panel.hidden = tab.marks.saved.length > 0
  const running = (line: string) => () => ready.then(() => current().type(line, { enter: true }))
  byId('run-demo').onclick = running('demo')
  byId('run-help').onclick = running('help')
}

export function startApp(): void {
  const openSearch = setUpSearch(() => tabs.current)
  const tabs: Tabs = new Tabs({
    key: 'safe-tabs',
    onLink: followLink,
    onKey: (event) => handleShortcut(event, tabs, openSearch),
    run(tab) {
      void prompted(tab).then(() => tab.accelerate())
      tab.xterm.onData((data) => {
        if (data === '\r') byId('welcome').hidden = true
      })
      return runLocalShell(tab)
    },
  })
  const ready = prompted(tabs.current)
  watchPreferences(() => tabs.applyPreferences())
  setUpQuickKeys(tabs)
  acceptDrops(() => tabs.current)
  welcome(tabs.current, ready, () => tabs.current)
  async function freeTab(): Promise<Tab> {
    await ready
    if (tabs.current.marks.state !== 'busy') return tabs.current
    tabs.open()
    const tab = tabs.current
    return prompted(tab).then(() => tab)
  }
  addEventListener('hashchange', () => openSharedLink(freeTab))
  void openSharedLink(freeTab)
  // After the prompt, so that fetching the rest for offline use does not hold it up.
  ready.then(workOffline).catch(() => {})
}
