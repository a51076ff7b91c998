import type { TerminalPort } from '@safe-cli/core'
import { MARKS, PRIVATE_OSC } from '@safe-cli/core/shell/marks'
import { SerializeAddon } from '@xterm/addon-serialize'
import { Unicode11Addon } from '@xterm/addon-unicode11'
import headless from '@xterm/headless'
import type { Size } from './remote-protocol.js'

const SCROLLBACK = 2000

export type ScreenEvent =
  { type: 'output'; data: string } | ({ type: 'size' } & Size) | ({ type: 'screen'; data: string } & Size)

/** A terminal with no screen of its own, which any number of watchers can join at any time. */
export class SharedTerminal {
  readonly port: TerminalPort
  private readonly screen: headless.Terminal
  private readonly serializer = new SerializeAddon()
  private readonly watchers = new Set<(event: ScreenEvent) => void>()
  private readonly typists = new Set<(data: string) => void>()
  private readonly resizers = new Set<() => void>()
  /** What the marks have said, which a serialised screen leaves out. */
  private readonly marks = { progress: '', account: '' }
  private unsent = ''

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
    this.screen.parser.registerOscHandler(PRIVATE_OSC, (data) => {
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
    if (this.unsent === '') queueMicrotask(() => this.flush())
    this.unsent += text
  }

  private flush(): void {
    const data = this.unsent
    if (data === '') return
    this.unsent = ''
    for (const watcher of this.watchers) watcher({ type: 'output', data })
    this.screen.write(data)
  }

  type(data: string): void {
    for (const listener of [...this.typists]) listener(data)
  }

  resize(size: Size): void {
    if (size.columns === this.size.columns && size.rows === this.size.rows) return
    this.flush()
    this.size = size
    this.screen.write('', () => this.screen.resize(size.columns, size.rows))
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
    const { size } = this
    this.screen.write('', () => {
      const events = [
        {
          type: 'screen',
          data: this.serializer.serialize() + this.marks.progress + this.marks.account,
          ...size,
        } as const,
        ...(waiting ?? []),
      ]
      waiting = undefined
      for (const event of events) if (this.watchers.has(relay)) watcher(event)
    })
    return () => void this.watchers.delete(relay)
  }

  dispose(): void {
    this.watchers.clear()
    this.flush()
    this.screen.write('', () => this.screen.dispose())
  }
}
