import type { Hex } from 'viem'
import type { Call } from '../../safe/transaction.js'
import { RpcFault } from './rpc-fault.js'

/** How long a send waits for an earlier nonce, once nothing else is left to run. */
const GAP_MS = 5000
/** Lets sends that were made together arrive together. */
const GATHER_MS = 4
const MOST_WAITING = 2000

interface Sender {
  nextNonce(): bigint
  /** What had this nonce. */
  sentAt(nonce: bigint): { call: Call; hash: Hex } | undefined
  /** All of them, or none. */
  send(calls: readonly Call[]): Promise<Hex[]>
}

interface Waiting {
  calls: readonly Call[]
  nonce?: bigint
  /** It was tried with others, and one of them failed. */
  runsAlone?: boolean
  resolve(hashes: Hex[]): void
  reject(error: unknown): void
}

const isSame = (a: Call, b: Call | undefined): boolean => a.to === b?.to && a.value === b.value && a.data === b.data

/**
 * Runs sends one at a time, by nonce, and each nonce once. One that is ahead is held unanswered, and not kept as a node
 * would keep it: left over from a script that failed, it would join the next script's calls.
 */
export class SendOrder {
  private waiting: Waiting[] = []
  private isRunning = false
  private stopGapTimer = (): void => {}

  constructor(private readonly sender: Sender) {}

  submit(calls: readonly Call[], nonce?: bigint): Promise<Hex[]> {
    if (this.waiting.length >= MOST_WAITING)
      return Promise.reject(new RpcFault('over-limit', `At most ${MOST_WAITING} sends may wait.`))
    return new Promise((resolve, reject) => {
      this.waiting.push({ calls, nonce, resolve, reject })
      if (!this.isRunning) void this.runAll()
    })
  }

  /** Refuses those that wait for an earlier nonce. */
  dropWaiting(): void {
    this.stopGapTimer()
    const next = this.sender.nextNonce()
    const ahead = this.waiting.filter(({ nonce }) => nonce !== undefined && nonce > next)
    this.waiting = this.waiting.filter((each) => !ahead.includes(each))
    for (const { nonce, reject } of ahead)
      reject(new RpcFault('refused', `nonce too high: next nonce ${next}, tx nonce ${nonce}`))
  }

  private takeDue(): Waiting | undefined {
    const next = this.sender.nextNonce()
    const index = this.waiting.findIndex(({ nonce }) => nonce === undefined || nonce <= next)
    return index < 0 ? undefined : this.waiting.splice(index, 1)[0]
  }

  private async run({ calls, nonce }: Waiting): Promise<Hex[]> {
    const next = this.sender.nextNonce()
    if (nonce !== undefined && nonce < next) {
      const earlier = this.sender.sentAt(nonce)
      if (earlier && isSame(earlier.call, calls[0])) return [earlier.hash]
      throw new RpcFault('refused', `nonce too low: next nonce ${next}, tx nonce ${nonce}`)
    }
    return this.sender.send(calls).catch((error: unknown) => {
      this.dropWaiting()
      throw error
    })
  }

  /** The sends that have the nonces right after a due one. */
  private followersOf({ nonce, runsAlone }: Waiting): Waiting[] {
    const followers: Waiting[] = []
    if (runsAlone || nonce !== this.sender.nextNonce()) return followers
    for (let wanted = nonce + 1n; ; wanted++) {
      const follower = this.waiting.find((each) => each.nonce === wanted)
      if (!follower) return followers
      followers.push(follower)
    }
  }

  /** One write of the draft then serves them all. A send with a nonce has one call. */
  private async runTogether(sends: readonly Waiting[]): Promise<void> {
    this.waiting = this.waiting.filter((each) => !sends.includes(each))
    try {
      const hashes = await this.sender.send(sends.flatMap(({ calls }) => calls))
      for (const [index, { resolve }] of sends.entries()) resolve(hashes.slice(index, index + 1))
    } catch {
      this.waiting.unshift(...sends.map((each) => ({ ...each, runsAlone: true })))
    }
  }

  private async runAll(): Promise<void> {
    this.isRunning = true
    this.stopGapTimer()
    await new Promise<void>((resolve) => setTimeout(resolve, GATHER_MS))
    for (let due = this.takeDue(); due; due = this.takeDue()) {
      const followers = this.followersOf(due)
      if (followers.length > 0) await this.runTogether([due, ...followers])
      else await this.run(due).then(due.resolve, due.reject)
    }
    this.isRunning = false
    if (this.waiting.length === 0) return
    const timer = setTimeout(() => this.dropWaiting(), GAP_MS)
    this.stopGapTimer = () => clearTimeout(timer)
  }
}
