import { NOT_KEPT, PRIVATE_OSC } from '@safe-cli/core/terminal'
import { SerializeAddon } from '@xterm/addon-serialize'
import type { IMarker, Terminal } from '@xterm/xterm'

const MOST_SAVED_CHARACTERS = 300_000

export type TabState = 'idle' | 'busy' | 'failed'

/** Follows the marks that the shell writes: where commands start, how they end, and which must not be saved. */
export class CommandMarks {
  state: TabState = 'idle'
  account: string | undefined
  private readonly serializer = new SerializeAddon()
  private prompt: IMarker | undefined
  private commands: IMarker[] = []
  private isSecret = false
  private isCleared = false

  constructor(
    private readonly xterm: Terminal,
    /** The screen of each finished command. A line that is still being typed is never in it. */
    public saved: string[],
    onChange: () => void,
  ) {
    xterm.loadAddon(this.serializer)
    const handle = (code: number, handler: (...fields: string[]) => void): void => {
      xterm.parser.registerOscHandler(code, (data) => {
        handler(...data.split(';'))
        if (data !== 'B') onChange()
        return true
      })
    }
    handle(133, (kind, exitCode) => {
      if (kind === 'A') this.prompt = xterm.registerMarker()
      else if (kind === 'C' && this.prompt)
        this.commands = [...this.commands.filter(({ isDisposed }) => !isDisposed), this.prompt]
      else if (kind === 'D') this.finish(exitCode === '0')
    })
    handle(9, (kind, state) => {
      if (kind === '4') this.state = state === '0' ? 'idle' : 'busy'
    })
    handle(PRIVATE_OSC, (kind, value = '') => {
      if (kind === 'secret') this.isSecret = true
      else if (kind === 'cleared') this.isCleared = true
      else if (kind === 'account') this.account = decodeURIComponent(value) || undefined
    })
  }

  private finish(succeeded: boolean): void {
    this.state = succeeded ? 'idle' : 'failed'
    const { baseY, cursorY } = this.xterm.buffer.active
    // A marker is lost when its line scrolls out, and then every line that is left belongs to this command.
    const start = Math.max(this.prompt?.line ?? 0, 0)
    const range = { start, end: Math.max(baseY + cursorY - 1, start) }
    const screen = this.isSecret
      ? NOT_KEPT
      : this.serializer.serialize({ range, excludeModes: true, excludeAltBuffer: true })
    this.saved = this.isCleared ? [] : [...this.saved, screen]
    while (this.saved.length > 1 && this.saved.join('').length > MOST_SAVED_CHARACTERS) this.saved.shift()
    this.isSecret = false
    this.isCleared = false
  }

  /** Scrolls to the command before or after the top of the view. */
  jump(direction: -1 | 1): void {
    const top = this.xterm.buffer.active.viewportY
    const lines = this.commands.map(({ line }) => line).filter((line) => line >= 0)
    const target = direction < 0 ? lines.findLast((line) => line < top) : lines.find((line) => line > top)
    if (target !== undefined) this.xterm.scrollToLine(target)
    else if (direction > 0) this.xterm.scrollToBottom()
  }
}
