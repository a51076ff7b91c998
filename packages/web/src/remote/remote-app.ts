import { isFileMessage, isFileReply } from '@safe-cli/platform-adapters/terminal/file-transfer'
import type { ClientMessage, Roster, ServerMessage } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { byId } from '../dom.js'
import { copy } from '../keys.js'
import { notify } from '../notices.js'
import type { Tab } from '../tab.js'
import { Tabs } from '../tabs.js'
import { connect } from './connection.js'
import { ConnectionBar } from './connection-bar.js'
import { Credential } from './credential.js'
import { RemoteFiles } from './files.js'
import { RemoteShell, sizeOf } from './remote-shell.js'
import './remote.css'

/** The page as a window on a host's shells. The host enforces every rule; this only shows them. */
export function startRemoteApp(): void {
  const shells = new Map<number, RemoteShell>()
  const credential = new Credential()
  let me = { name: '', role: 'viewer' }
  let roster: Roster = { people: [], shells: [] }
  let trouble: string | undefined = 'Connecting…'
  let code: string | undefined
  let wrapsLines = true
  let hasAsked = false
  /** Stands in while there is no shell. */
  let blank: Tab | undefined
  let sendToHost: ((message: ClientMessage) => void) | undefined
  const send = (message: ClientMessage): void => sendToHost?.(message)

  const shellOf = (tab: Tab): Roster['shells'][number] | undefined =>
    roster.shells.find(({ id }) => shells.get(id)?.tab === tab)
  const hasKeyboard = (): boolean => !trouble && shellOf(tabs.current)?.holder === me.name
  const tabs: Tabs = new Tabs({
    onNew: () => send({ type: 'open', ...sizeOf(tabs.current) }),
    onClose: (tab) => send({ type: 'close', shell: shellOf(tab)?.id ?? 0 }),
    onChange: showState,
    onLink: (url) => notify('link', 'Links from a remote shell are not opened.', ['Copy it', () => copy(url)]),
  })
  const files = new RemoteFiles({
    send,
    refusal() {
      if (trouble || code) return 'Files can be added once this page is connected.'
      return me.role === 'controller' ? undefined : 'A viewer can only watch, and cannot add files.'
    },
    run(line) {
      if (hasKeyboard() && tabs.current.marks.state !== 'busy') tabs.current.type(line)
      else notify('files', `This needs a free shell whose keyboard you hold: ${line}`)
    },
  })
  const bar = new ConnectionBar(credential, {
    send,
    chooseFiles: () => void files.choose(),
    wrapLines(isOn) {
      wrapsLines = isOn
      showState()
    },
  })

  function showState(): void {
    for (const { view, tab } of shells.values()) view.set(!tab.fitsPane, wrapsLines)
    const shell = shellOf(tabs.current)
    const isTooLarge = shell && shells.get(shell.id)?.view.isNeeded
    bar.show({ me, people: roster.people, shell, trouble, code, wrapsLines: isTooLarge ? wrapsLines : undefined })
    byId('new-tab').hidden = me.role !== 'controller'
    // Not by `hasKeyboard`: keys that came and went with the line would resize the terminal each time.
    document.body.classList.toggle('without-keyboard', shell?.holder !== me.name)
  }

  function follow(next: Roster): void {
    roster = next
    for (const { id, holder } of roster.shells) {
      if (shells.has(id)) continue
      shells.set(id, new RemoteShell(id, tabs.add(undefined, { select: holder === me.name }), send, showState))
    }
    if (roster.shells.length === 0) blank ??= tabs.add()
    else if (blank) {
      tabs.remove(blank)
      blank = undefined
    }
    for (const [id, shell] of shells) {
      const holder = roster.shells.find((each) => each.id === id)?.holder
      if (holder) shell.setKeyboard(holder === me.name)
      else {
        shells.delete(id)
        shell.dispose()
        tabs.remove(shell.tab)
      }
    }
    if (!hasAsked && roster.shells.length === 0 && me.role === 'controller') tabs.backend.onNew()
    hasAsked = true
    tabs.select(tabs.selected)
  }

  function onMessage(message: ServerMessage): void {
    if ('shell' in message) shells.get(message.shell)?.handle(message)
    else if (isFileMessage(message) || isFileReply(message)) files.handle(message)
    else if (message.type === 'roster') follow(message)
    else if (message.type === 'refused') notify('refused', message.reason)
    else if (message.type === 'choose') files.chooseForCommand()
    else if (message.type === 'stop-choosing') files.stopChoosing()
    else if (message.type === 'waiting') {
      ;[code, trouble] = [message.code, undefined]
      showState()
    } else if (message.type === 'welcome') {
      me = { name: message.name, role: message.role }
      ;[code, trouble] = [undefined, undefined]
      files.connected()
    }
  }

  byId('notices').append(bar.element)
  blank = tabs.add()
  sendToHost = connect(credential, {
    onMessage,
    onLost(words) {
      ;[code, trouble] = [undefined, words]
      for (const shell of shells.values()) shell.cut()
      files.cut()
      showState()
    },
  })
  addEventListener('hashchange', () => location.reload())
}
