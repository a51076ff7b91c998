import type { ClientMessage, Roster } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { button, element } from '../dom.js'
import { notify } from '../notices.js'
import { type Credential, forget } from './credential.js'
import { SIZE_LIMIT } from './files.js'

export interface BarState {
  me: { name: string; role: string }
  people: Roster['people']
  /** The one in the current tab. */
  shell: Roster['shells'][number] | undefined
  /** Why there is no connection, if there is none. */
  trouble: string | undefined
  /** What the host has yet to approve. */
  code: string | undefined
  /** Absent where the terminal fits as it is. */
  wrapsLines: boolean | undefined
}

export interface BarActions {
  send(message: ClientMessage): void
  chooseFiles(): void
  wrapLines(isOn: boolean): void
}

function checkbox(text: string, onChange: (isOn: boolean) => void): { label: HTMLElement; box: HTMLInputElement } {
  const box = element('input', { type: 'checkbox', onchange: () => onChange(box.checked) })
  const label = element('label')
  label.append(box, text)
  return { label, box }
}

/** The line above the terminal: who you are, who has the keyboard, and what you can do about either. */
export class ConnectionBar {
  readonly element = element('div', { className: 'notice', id: 'connection' })
  private readonly words = element('span')
  private readonly code = element('output', { id: 'approval-code' })
  private readonly keyboard = element('div', { className: 'keyboard-actions' })
  private readonly remembering = checkbox('Remember me', (isOn) => this.remember(isOn))
  private readonly wrapping = checkbox('Wrap lines', (isOn) => this.actions.wrapLines(isOn))
  private readonly addFile = button('Add a file', () => this.actions.chooseFiles(), {
    title: `To the host's workspace, ${SIZE_LIMIT}`,
  })
  private readonly signOut = button('Sign out', () =>
    notify('access', 'To come back you will need a new link. Shells whose keyboard you hold will end.', [
      'Sign out now',
      () => {
        this.remember(false)
        this.actions.send({ type: 'leave' })
      },
    ]),
  )
  private lastState = ''

  constructor(
    private readonly credential: Credential,
    private readonly actions: BarActions,
  ) {
    const { words, code, keyboard, addFile, wrapping, remembering, signOut } = this
    this.element.append(words, code, keyboard, addFile, wrapping.label, remembering.label, signOut)
    for (const control of [addFile, remembering.label, signOut]) control.classList.add('can-wait')
    // Another tab may change it.
    addEventListener('storage', () => this.showRemembering())
  }

  private remember(isOn: boolean): void {
    const { credential } = this
    if (isOn) credential.remember()
    else if (credential.isRemembered) forget()
    this.showRemembering()
    const until = new Date(credential.expires).toLocaleTimeString([], { timeStyle: 'short' })
    if (!isOn) document.getElementById('notice-access')?.remove()
    else if (!credential.isRemembered) notify('access', 'This browser does not let the page store anything.')
    else notify('access', `Until ${until}, anyone who opens ${location.host} in this browser gets in as you.`)
  }

  private showRemembering(): void {
    this.remembering.box.checked = this.credential.isRemembered
  }

  show(state: BarState): void {
    const { me, people, shell, trouble, code, wrapsLines } = state
    const isIn = !trouble && !code
    this.showRemembering()
    // One can be forgotten while the host is out of reach.
    this.remembering.label.hidden = !isIn && !this.credential.isRemembered
    // This is called at every mark of the shell. A screen reader would read it out each time, and a click be lost.
    if (JSON.stringify(state) === this.lastState) return
    this.lastState = JSON.stringify(state)

    const online = people.filter((person) => person.online)
    const isMine = shell?.holder === me.name
    const holding = isMine ? 'You have the keyboard.' : `${shell?.holder} has the keyboard.`
    const connected = `Connected as ${me.name}, of ${online.length} here. ${shell ? holding : 'No shell is open.'}`
    this.words.textContent = trouble ?? (code ? 'The host has to let you in. Tell them this code:' : connected)
    this.element.dataset.state = trouble ? 'failed' : code ? 'waiting' : 'connected'
    this.code.textContent = code ? `${code.slice(0, 3)} ${code.slice(3)}` : ''
    this.code.hidden = !code
    this.signOut.hidden = !isIn
    this.addFile.hidden = !isIn || me.role !== 'controller'
    this.wrapping.label.hidden = wrapsLines === undefined
    this.wrapping.box.checked = wrapsLines === true

    this.keyboard.replaceChildren()
    if (!isIn || !shell || me.role !== 'controller') return
    const { send } = this.actions
    const heirs = online.filter(({ name, role }) => isMine && role === 'controller' && name !== me.name)
    for (const { name } of heirs)
      this.keyboard.append(button(`Hand over to ${name}`, () => send({ type: 'hand-over', shell: shell.id, to: name })))
    if (!online.some(({ name }) => name === shell.holder))
      this.keyboard.append(button('Take the keyboard', () => send({ type: 'take', shell: shell.id })))
  }
}
