import type { Panel } from '@safe-cli/core'
import { dimAsGrey } from '@safe-cli/platform-adapters/terminal/browser'
import {
  type ClientMessage,
  type ServerMessage,
  SIZE_LIMITS,
  type Size,
} from '@safe-cli/platform-adapters/terminal/remote-protocol'
import { notifyOfError } from '../notices.js'
import type { Tab } from '../tab.js'
import { WrappedView } from './wrapped-view.js'

/** Small enough for the host's limit on a message, even if every character needs escaping. */
const INPUT_PIECE = 8000
const RESET = '\x1bc'
/** Changes nothing on the screen. */
const NOTHING = '\0'

const clamp = (value: number, [least, most]: readonly [number, number]): number =>
  Math.min(Math.max(value, least), most)
export const sizeOf = ({ xterm }: Tab): Size => ({
  columns: clamp(xterm.cols, SIZE_LIMITS.columns),
  rows: clamp(xterm.rows, SIZE_LIMITS.rows),
})

/** One of the host's shells, in one tab. */
export class RemoteShell {
  readonly view: WrappedView
  /** False from a loss of the line until the present screen is drawn. */
  private isCurrent = false
  private losses = 0
  private panelChanges = 0
  private hostSize: Size | undefined

  constructor(
    readonly id: number,
    readonly tab: Tab,
    private readonly send: (message: ClientMessage) => void,
    onChange: () => void,
  ) {
    // Until the roster has been read, so that no size is sent for a shell that is another's.
    tab.fitsPane = false
    this.view = new WrappedView(tab.xterm, onChange)
    void tab.accelerate()
    tab.xterm.onData((data) => this.type(data))
    tab.xterm.onResize(() => this.sendSize())
  }

  setKeyboard(isMine: boolean): void {
    const { tab } = this
    tab.fitsPane = isMine
    tab.xterm.options.disableStdin = !isMine
    // A tap must not bring up a phone's keyboard.
    if (tab.xterm.textarea) tab.xterm.textarea.inputMode = isMine ? '' : 'none'
    tab.pane.classList.toggle('borrowed', !isMine)
    tab.fit()
    this.sendSize()
  }

  private sendSize(): void {
    if (this.tab.fitsPane) this.send({ type: 'resize', shell: this.id, ...sizeOf(this.tab) })
  }

  private type(data: string): void {
    if (!this.isCurrent) return
    // The same person may have another page open, of another size.
    const { columns, rows } = sizeOf(this.tab)
    if (columns !== this.hostSize?.columns || rows !== this.hostSize.rows) this.sendSize()
    for (let start = 0; start < data.length; start += INPUT_PIECE)
      this.send({ type: 'input', shell: this.id, data: data.slice(start, start + INPUT_PIECE) })
  }

  /** Output is drawn a little after it arrives. This waits for all that has. */
  private inTurn(step: () => void): void {
    this.tab.xterm.write(NOTHING, step)
  }

  /** The old panel goes at once. The new one comes only when the old question has left the screen. */
  private showPanel(panel: Panel | undefined): void {
    const { tab } = this
    const change = ++this.panelChanges
    void tab.panel.show(undefined)
    if (!panel) return
    this.inTurn(() => {
      if (change !== this.panelChanges) return
      tab.panel.show(panel).catch((error) => notifyOfError('panel', error))
      tab.xterm.scrollToBottom()
      this.view.showEnd()
      if (tab.fitsPane) this.send({ type: 'laid-out', shell: this.id })
    })
  }

  handle(message: Extract<ServerMessage, { shell: number }>): void {
    const { tab } = this
    if (message.type === 'output') tab.xterm.write(dimAsGrey(message.data))
    else if (message.type === 'panel') this.showPanel(message.panel)
    else {
      const { columns, rows } = message
      this.hostSize = { columns, rows }
      this.inTurn(() => tab.fitsPane || tab.xterm.resize(columns, rows))
      if (message.type === 'screen') this.showScreen(message.data, message.panel)
    }
  }

  private showScreen(data: string, panel: Panel | undefined): void {
    const { tab, losses } = this
    this.isCurrent = false
    this.inTurn(() => {
      tab.marks.state = 'idle'
    })
    tab.xterm.write(RESET + dimAsGrey(data), () => {
      this.isCurrent = losses === this.losses
    })
    this.showPanel(panel)
  }

  /** The line has dropped, and the host may go on to another transaction. */
  cut(): void {
    this.losses++
    this.isCurrent = false
    this.showPanel(undefined)
  }

  dispose(): void {
    this.cut()
    this.view.dispose()
  }
}
