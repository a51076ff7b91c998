import type { Unsubscribe } from '@safe-cli/core'

const CTRL_C = '\x03'
/** Someone who has typed nothing for this long has stopped to read. */
const PAUSE_MS = 500
/** Long enough to read what is already waiting. */
const MOMENT_MS = 25

/** The keyboard of a process. What it leaves unread goes to the system's shell, which runs it and keeps it in history. */
export class NodeKeyboard {
  private readonly listeners = new Set<(data: string) => void>()
  private isRaw = false
  private isGuarded = false
  private lastInput = ''
  private lastDroppedAt = Number.NEGATIVE_INFINITY

  constructor(private readonly stdin: NodeJS.ReadStream) {}

  private readonly deliver = (data: string): void => {
    this.lastInput = data
    if (this.listeners.size > 0) for (const listener of [...this.listeners]) listener(data)
    // In raw mode the terminal sends no signal of its own.
    else if (data.includes(CTRL_C)) process.emit('SIGINT', 'SIGINT')
    else this.lastDroppedAt = performance.now()
  }

  private setRaw(isRaw: boolean): void {
    if (isRaw === this.isRaw) return
    this.isRaw = isRaw
    if (isRaw) this.stdin.setRawMode(true).setEncoding('utf8').on('data', this.deliver).resume()
    else this.stdin.off('data', this.deliver).pause().setRawMode(false)
  }

  listen(listener: (data: string) => void): Unsubscribe {
    this.setRaw(true)
    this.listeners.add(listener)
    return () => {
      if (this.listeners.delete(listener) && this.listeners.size === 0 && !this.isGuarded) this.setRaw(false)
    }
  }

  /** From now on, what is typed while no question is open is neither echoed nor kept. */
  guard(): void {
    this.isGuarded = true
  }

  /**
   * Before the process ends, drops what is still being typed or pasted. That follows a secret, and also any question
   * that ended in failure: the "n" of a password that is typed too early answers a confirmation.
   */
  async release(hasFailed: boolean): Promise<void> {
    if (!this.isGuarded && !(hasFailed && this.lastInput !== '')) return
    // A terminal that has hung up has nothing left to read.
    this.stdin.on('error', () => {})
    this.setRaw(true)
    if (hasFailed) this.lastDroppedAt = performance.now()
    do await new Promise((resolve) => setTimeout(resolve, MOMENT_MS))
    while (!this.lastInput.endsWith(CTRL_C) && performance.now() - this.lastDroppedAt < PAUSE_MS)
    this.setRaw(false)
  }
}
