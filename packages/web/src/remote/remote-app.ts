import { dimAsGrey } from '@safe-cli/platform-adapters/terminal/browser'
import {
  type Roster,
  type ServerMessage,
  SIZE_LIMITS,
  type Size,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { button, byId, element } from '../dom.js'
import { copy } from '../keys.js'
import { notify, notifyOfError } from '../notices.js'
import type { Tab } from '../tab.js'
import { Tabs } from '../tabs.js'
import { connect } from './connection.js'

/** Small enough for the host's limit on a message, even if every character needs escaping. */
const INPUT_PIECE = 8000
const RESET = '\x1bc'

const clamp = (value: number, [least, most]: readonly [number, number]): number =>
  Math.min(Math.max(value, least), most)
const sizeOf = ({ xterm }: Tab): Size => ({
  columns: clamp(xterm.cols, SIZE_LIMITS.columns),
  rows: clamp(xterm.rows, SIZE_LIMITS.rows),
})

/** The page as a window on a host's shells. The host enforces every rule; this only shows them. */
export function startRemoteApp(): void {
  const bar = element('div', { className: 'notice', id: 'connection' })
  const byShell = new Map<number, Tab>()
  let me = { name: '', role: 'viewer' }
  let roster: Roster = { people: [], shells: [] }
  let trouble: string | undefined = 'Connecting…'
  let hasAsked = false
  /** Stands in while there is no shell. */
  let blank: Tab | undefined

  const shellOf = (tab: Tab): Roster['shells'][number] | undefined =>
    roster.shells.find(({ id }) => byShell.get(id) === tab)
  const tabs: Tabs = new Tabs({
    onNew: () => send({ type: 'open', ...sizeOf(tabs.current) }),
    onClose: (tab) => send({ type: 'close', shell: shellOf(tab)?.id ?? 0 }),
    onChange: showState,
    onLink: (url) => notify('link', 'Links from a remote shell are not opened.', ['Copy it', () => copy(url)]),
  })

  function showState(): void {
    const shell = shellOf(tabs.current)
    const online = roster.people.filter((person) => person.online)
    const isMine = shell?.holder === me.name
    const holding = isMine ? 'You have the keyboard.' : `${shell?.holder} has the keyboard.`
    const keyboard = shell ? holding : 'No shell is open.'
    bar.replaceChildren(
      element('span', { textContent: trouble ?? `Connected as ${me.name}, of ${online.length} here. ${keyboard}` }),
    )
    bar.dataset.state = trouble ? 'failed' : 'connected'
    byId('new-tab').hidden = me.role !== 'controller'
    if (trouble || !shell || me.role !== 'controller') return
    const heirs = online.filter(({ name, role }) => isMine && role === 'controller' && name !== me.name)
    for (const { name } of heirs)
      bar.append(button(`Hand over to ${name}`, () => send({ type: 'hand-over', shell: shell.id, to: name })))
    if (!online.some(({ name }) => name === shell.holder))
      bar.append(button('Take the keyboard', () => send({ type: 'take', shell: shell.id })))
  }

  function addTab(shell: number, select: boolean): void {
    const tab = tabs.add(undefined, { select })
    byShell.set(shell, tab)
    void tab.accelerate()
    tab.xterm.onData((data) => {
      for (let start = 0; start < data.length; start += INPUT_PIECE)
        send({ type: 'input', shell, data: data.slice(start, start + INPUT_PIECE) })
    })
    tab.xterm.onResize(() => tab.fitsPane && send({ type: 'resize', shell, ...sizeOf(tab) }))
  }

  function follow(next: Roster): void {
    roster = next
    for (const { id, holder } of roster.shells) if (!byShell.has(id)) addTab(id, holder === me.name)
    if (roster.shells.length === 0) blank ??= tabs.add()
    else if (blank) {
      tabs.remove(blank)
      blank = undefined
    }
    for (const [id, tab] of byShell) {
      const holder = roster.shells.find((shell) => shell.id === id)?.holder
      if (!holder && byShell.delete(id)) tabs.remove(tab)
      else {
        tab.fitsPane = holder === me.name
        tab.xterm.options.disableStdin = !tab.fitsPane
        tab.pane.classList.toggle('borrowed', !tab.fitsPane)
        tab.fit()
        if (tab.fitsPane) send({ type: 'resize', shell: id, ...sizeOf(tab) })
      }
    }
    if (!hasAsked && roster.shells.length === 0 && me.role === 'controller') tabs.backend.onNew()
    hasAsked = true
    tabs.select(tabs.selected)
  }

  function onMessage(message: ServerMessage): void {
    if (message.type === 'welcome') [me, trouble] = [message, undefined]
    else if (message.type === 'roster') follow(message)
    else if (message.type === 'refused') notify('refused', message.reason)
    else if (message.type !== 'alive') {
      const tab = byShell.get(message.shell)
      if (!tab) return
      if (message.type === 'panel')
        return void tab.panel.show(message.panel).catch((error) => notifyOfError('panel', error))
      if (message.type === 'screen') tab.marks.state = 'idle'
      // In turn with the output, which is drawn a little after it arrives.
      if (message.type !== 'output' && !tab.fitsPane)
        tab.xterm.write('', () => tab.xterm.resize(message.columns, message.rows))
      if (message.type !== 'size') tab.xterm.write((message.type === 'screen' ? RESET : '') + dimAsGrey(message.data))
    }
  }

  byId('notices').append(bar)
  blank = tabs.add()
  const send = connect({
    onMessage,
    onLost(words) {
      trouble = words
      showState()
    },
  })
  addEventListener('hashchange', () => location.reload())
}
