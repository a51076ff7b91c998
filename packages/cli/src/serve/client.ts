import type { ServerMessage } from '@safe-cli/platform-adapters/terminal/remote-protocol'
import type { SharedTerminal } from '@safe-cli/platform-adapters/terminal/shared'
import type { WebSocket } from 'ws'
import type { Participant } from './access.js'
import { LIMITS } from './limits.js'

/** One connected browser. However slowly it reads, it holds up nobody and costs a bounded amount of memory. */
export class Client {
  private readonly watching = new Map<number, () => void>()
  private stalledSince: number | undefined
  /** Whole screens are not held against it. Otherwise one that had caught up would be stalled by its fresh ones, for ever. */
  private screenBytes = 0

  constructor(
    readonly participant: Participant,
    readonly socket: WebSocket,
  ) {}

  /** Its screen is out of date. */
  get isStalled(): boolean {
    return this.stalledSince !== undefined
  }

  send(message: ServerMessage): void {
    if (this.isStalled) return
    const data = Buffer.from(JSON.stringify(message))
    if (this.socket.bufferedAmount === 0) this.screenBytes = 0
    if (message.type === 'screen') this.screenBytes += data.length
    this.socket.send(data, { binary: false })
    if (this.socket.bufferedAmount <= LIMITS.backlogBytes + this.screenBytes) return
    this.stalledSince = Date.now()
    this.follow(new Map())
  }

  /** Watches exactly these shells. One that is new to it starts with its whole screen. */
  follow(shells: ReadonlyMap<number, { terminal: SharedTerminal }>): void {
    for (const [id, stop] of this.watching) {
      if (shells.has(id)) continue
      stop()
      this.watching.delete(id)
    }
    for (const [shell, { terminal }] of this.stalledSince === undefined ? shells : []) {
      if (this.watching.has(shell)) continue
      const stop = terminal.watch((event) => this.send({ ...event, shell }))
      this.watching.set(shell, stop)
    }
  }

  /** Drops a client that has been stalled for too long. Returns true for one that has caught up and needs everything again. */
  hasRecovered(): boolean {
    if (this.stalledSince === undefined) return false
    if (this.socket.bufferedAmount === 0) this.stalledSince = undefined
    else if (Date.now() - this.stalledSince > LIMITS.stalledMs) this.socket.terminate()
    return this.stalledSince === undefined
  }
}
