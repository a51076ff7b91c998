import type { Panel, PanelPort, TerminalPort } from '@safe-cli/core'
import { CLEAR_SCREEN, CLEAR_SCROLLBACK, MARKS, NOT_KEPT, PRIVATE_OSC } from '@safe-cli/core/terminal'
import { SerializeAddon } from '@xterm/addon-serialize'
import { Unicode11Addon } from '@xterm/addon-unicode11'
import headless from '@xterm/headless'
import { withinLimit } from './panel-limit.js'
import type { Size } from './remote-protocol.js'

const SCROLLBACK = 2000
const COMMAND_END = '\x1b]133;D'
const LAYOUT_WAIT_MS = 500
const OUTPUT_PIECE = 32_000

/** Whole lines. A page shows that it is alive only between messages, so on a slow line none may be very long. */
function* piecesOf(data: string): Generator<string> {
  for (let start = 0, end = 0; start < data.length; start = end) {
    end = data.indexOf('\n', start + OUTPUT_PIECE) + 1 || data.length
    yield data.slice(start, end)
  }
}

export type ScreenEvent =
  | { type: 'output'; data: string }
  | { type: 'panel'; panel?: Panel }
  | ({ type: 'size' } & Size)
  | ({ type: 'screen'; data: string; panel?: Panel } & Size)

/** A terminal with no screen of its own, which any number of watchers can join at any time. */
export class SharedTerminal {
  readonly port: TerminalPort
  readonly panelPort: PanelPort = {
    show: async (panel) => {
      this.showPanel(panel)
      if (panel) await this.layout()
    },
  }
  private panel: Panel | undefined
  /** As `isSecret`, but in step with what is sent. */
  private isPanelSecret = false
  private endLayoutWait: (() => void) | undefined
  private readonly screen: headless.Terminal
  private readonly serializer = new SerializeAddon()
  private readonly watchers = new Set<(event: ScreenEvent) => void>()
  private readonly typists = new Set<(data: string) => void>()
  private readonly resizers = new Set<() => void>()
  /** What the marks have said, which a serialised screen leaves out. */
  private readonly marks = { progress: '', account: '' }
  private unsent = ''
  /** The emulator's work, in order. It lags behind what has been sent. */
  private steps: Promise<void> = Promise.resolve()
  private promptRow: headless.IMarker | undefined
  private isSecret = false

  constructor(private size: Size) {
    this.screen = new headless.Terminal({
      cols: size.columns,
      rows: size.rows,
      scrollback: SCROLLBACK,
      convertEol: true,
      allowProposedApi: true,
    })
    this.screen.loadAddon(this.serializer)
    this.screen.loadAddon(new Unicode11Addon())
    this.screen.unicode.activeVersion = '11'
    this.screen.parser.registerOscHandler(9, (data) => {
      this.marks.progress = data.startsWith('4;0') ? '' : MARKS.busy
      return true
    })
    this.screen.parser.registerOscHandler(133, (data) => {
      if (data !== 'A') return true
      this.promptRow?.dispose()
      this.promptRow = this.screen.registerMarker()
      return true
    })
    this.screen.parser.registerOscHandler(PRIVATE_OSC, (data) => {
      this.isSecret ||= data === 'secret'
      if (data.startsWith('account;'))
        this.marks.account = MARKS.account(decodeURIComponent(data.slice('account;'.length)))
      return true
    })
    const output = { isTerminal: true, write: (text: string) => this.write(text) }
    const subscribe = <T>(listeners: Set<T>, listener: T) => {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    }
    this.port = {
      ...{ stdout: output, stderr: output, interactive: true, keepsCursorRowsOnResize: true },
      size: () => this.size,
      onResize: (listener) => subscribe(this.resizers, listener),
      onInput: (listener) => subscribe(this.typists, listener),
      readPiped: async () => undefined,
    }
  }

  /** Writes that are made together travel as one message. */
  private write(text: string): void {
    this.limitPanel(text)
    if (this.unsent === '') queueMicrotask(() => this.flush())
    this.unsent += text
  }

  private flush(): void {
    const data = this.unsent
    if (data === '') return
    this.unsent = ''
    for (const piece of piecesOf(data)) for (const watcher of this.watchers) watcher({ type: 'output', data: piece })
    for (const part of data.split(new RegExp(`(?=${COMMAND_END.replace(']', '\\]')})`))) {
      this.inTurn(async () => {
        if (part.startsWith(COMMAND_END) && this.isSecret) await this.show(this.erasure())
        await this.show(part)
      })
    }
  }

  private showPanel(panel: Panel | undefined): void {
    if (!panel && !this.panel) return
    this.flush()
    this.panel = panel && withinLimit(panel)
    for (const watcher of this.watchers) watcher({ type: 'panel', panel: this.panel })
  }

  /** A panel goes with the next line that is run, even one that is no command, and with a command that may have shown a secret. */
  private limitPanel(text: string): void {
    if (text.includes(MARKS.secret)) this.isPanelSecret = true
    const hasEnded = text.includes(COMMAND_END)
    if (text.includes(MARKS.output) || (hasEnded && this.isPanelSecret)) this.showPanel(undefined)
    if (hasEnded) this.isPanelSecret = false
  }

  /** A panel narrows the terminal. The review waits a moment for the new size, so that it is written to fit. */
  private layout(): Promise<void> {
    return new Promise((resolve) => {
      this.endLayoutWait = resolve
      setTimeout(resolve, LAYOUT_WAIT_MS)
    })
  }

  noteLaidOut(): void {
    this.endLayoutWait?.()
  }

  private inTurn(step: () => void | Promise<void>): void {
    // A fault here spoils one shell's saved screen, and must not end the host.
    this.steps = this.steps.then(step).catch(() => {})
  }

  private show(data: string): Promise<void> {
    return new Promise((resolve) => this.screen.write(data, resolve))
  }

  /** Takes the last command off the saved screen. Scrollback cannot be edited, so if it reached that far, all goes. */
  private erasure(): string {
    this.isSecret = false
    const row = (this.promptRow?.line ?? -1) - this.screen.buffer.active.baseY
    return `${row < 0 ? CLEAR_SCREEN + CLEAR_SCROLLBACK : `\x1b[${row + 1}H\x1b[J`}${NOT_KEPT}\n`
  }

  type(data: string): void {
    for (const listener of [...this.typists]) listener(data)
  }

  resize(size: Size): void {
    if (size.columns === this.size.columns && size.rows === this.size.rows) return
    this.flush()
    this.size = size
    this.inTurn(() => this.screen.resize(size.columns, size.rows))
    for (const watcher of this.watchers) watcher({ type: 'size', ...size })
    for (const listener of [...this.resizers]) listener()
  }

  /** Gives the present screen, and then every change to it. Returns what ends that. */
  watch(watcher: (event: ScreenEvent) => void): () => void {
    this.flush()
    // The emulator lags behind what has been sent, so changes wait until it has caught up to this moment.
    let waiting: ScreenEvent[] | undefined = []
    const relay = (event: ScreenEvent): void => void (waiting ? waiting.push(event) : watcher(event))
    this.watchers.add(relay)
    const { size, panel } = this
    this.inTurn(() => {
      const data = this.serializer.serialize() + this.marks.progress + this.marks.account
      const events: ScreenEvent[] = [{ type: 'screen', data, panel, ...size }, ...(waiting ?? [])]
      waiting = undefined
      for (const event of events) if (this.watchers.has(relay)) watcher(event)
    })
    return () => void this.watchers.delete(relay)
  }

  dispose(): void {
    this.watchers.clear()
    this.flush()
    this.inTurn(() => this.screen.dispose())
  }
}
