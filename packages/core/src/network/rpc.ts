import type { Address, Hex } from 'viem'
import { hasCode, networkError, type SafeError } from '../errors.js'
import type { Checkpoint } from '../store/checkpoints.js'
import { sleep } from '../waiting.js'
import { isOptionalMethod, type RpcReply, type RpcRequest } from './rpc-endpoint.js'
import { errorKindOf, isHex, RpcRefusal } from './rpc-errors.js'
import type { Broadcast, RpcFailover } from './rpc-failover.js'

/** How long a node that is behind is waited for. */
const LAG_WAIT_MS = 12_000
/** An outage is retried only briefly, and so never after a time-out. */
const OUTAGE_RETRIES = { count: 3, withinMs: 3000 }

interface QueuedRequest extends RpcRequest {
  resolve(result: unknown): void
  reject(error: unknown): void
}

export interface RpcOptions {
  signal: AbortSignal
  warn(message: string): void
  /** What this program has lately seen mined, by Safe or sender. */
  checkpoints: ReadonlyMap<Address, Checkpoint>
  /** Takes the first answer, and neither retries nor waits. */
  once?: boolean
  lagWaitMs?: number
}

/**
 * A chain's JSON-RPC client. Reads that are made together travel in one round trip. They are repeated through a short
 * outage, and until a node that is behind has caught up.
 */
export class Rpc {
  private queue: QueuedRequest[] = []
  private lowestHead: bigint | undefined

  constructor(
    readonly endpoints: RpcFailover,
    readonly options: RpcOptions,
  ) {}

  /** For reading history, where a missing block will not turn up by waiting. */
  withoutRetries(): Rpc {
    return new Rpc(this.endpoints, { ...this.options, once: true })
  }

  waitingAtMost(lagWaitMs: number): Rpc {
    return new Rpc(this.endpoints, { ...this.options, lagWaitMs })
  }

  /** From now on, answers from a node that has not reached this block are waited out. */
  expectBlock(number: bigint): void {
    if (number > (this.lowestHead ?? 0n)) this.lowestHead = number
  }

  askSparesForReceipts(): void {
    this.endpoints.asksSparesForReceipts = true
  }

  broadcast(signed: Hex): Promise<Broadcast> {
    return this.endpoints.broadcast(signed)
  }

  request(method: string, ...params: unknown[]): Promise<unknown> {
    if (this.queue.length === 0) setTimeout(() => void this.flush(), 0)
    return new Promise((resolve, reject) => this.queue.push({ method, params, resolve, reject }))
  }

  /** Sends what has been asked for, without waiting a timer's millisecond for more to join it. */
  sendNow(): void {
    void this.flush()
  }

  async bytes(method: string, ...params: unknown[]): Promise<Hex> {
    return this.asBytes(await this.request(method, ...params), method)
  }

  async quantity(method: string, ...params: unknown[]): Promise<bigint> {
    return this.asQuantity(await this.request(method, ...params), method)
  }

  asBytes(value: unknown, method: string): Hex {
    if (!isHex(value)) throw this.malformed(method)
    return value.toLowerCase() as Hex
  }

  asQuantity(value: unknown, method: string): bigint {
    if (!isHex(value) || value.length > 66) throw this.malformed(method)
    return value === '0x' ? 0n : BigInt(value)
  }

  malformed(method: string): SafeError {
    return networkError(`${this.endpoints.peer} gave a malformed answer to ${method}.`, 'Use another RPC.')
  }

  private async flush(): Promise<void> {
    let waiting = this.queue
    if (waiting.length === 0) return
    this.queue = []
    const started = Date.now()
    try {
      for (let attempt = 0; ; attempt++) {
        const elapsed = this.options.once ? Number.POSITIVE_INFINITY : Date.now() - started
        const mayWait = elapsed < (this.options.lagWaitMs ?? LAG_WAIT_MS)
        const mayRetry = (): boolean =>
          mayWait && attempt < OUTAGE_RETRIES.count && Date.now() - started < OUTAGE_RETRIES.withinMs
        if (!mayWait) this.lowestHead = undefined
        const replies = await this.exchange(waiting).catch((error: unknown) => {
          if (!hasCode(error, 'network') || !mayRetry()) throw error
        })
        if (replies) waiting = this.settle(waiting, replies, mayWait, mayRetry())
        if (waiting.length === 0) return
        await sleep(Math.min(100 * 2 ** attempt, 1000), this.options.signal)
      }
    } catch (error) {
      for (const { reject } of waiting) reject(error)
    }
  }

  /** `undefined` if the node that answered has not reached the expected block. */
  private async exchange(queued: readonly QueuedRequest[]): Promise<RpcReply[] | undefined> {
    const { lowestHead } = this
    const requests = queued.map(({ method, params }) => ({ method, params }))
    if (lowestHead === undefined) return this.endpoints.exchange(requests)
    const [head, ...replies] = await this.endpoints.exchange([{ method: 'eth_blockNumber', params: [] }, ...requests])
    if (!isHex(head?.result) || this.asQuantity(head.result, 'eth_blockNumber') >= lowestHead) return replies
    this.endpoints.readLastFrom()
    return undefined
  }

  /** Hands each request its answer, and returns those that are worth making again. */
  private settle(
    queued: readonly QueuedRequest[],
    replies: readonly RpcReply[],
    mayWait: boolean,
    mayRetry: boolean,
  ): QueuedRequest[] {
    const again: QueuedRequest[] = []
    for (const [index, request] of queued.entries()) {
      const { result, error } = replies[index] ?? {}
      if (!error) request.resolve(result)
      else if (mayWait && errorKindOf(error) === 'missing-block' && !isHint(request)) again.push(request)
      else if (mayRetry && errorKindOf(error) === 'outage' && !isHint(request)) again.push(request)
      else request.reject(new RpcRefusal(this.endpoints.peer, request.method, error))
    }
    return again
  }
}

/** These only save round trips, so they are not worth waiting for. */
const isHint = ({ method }: RpcRequest): boolean => method !== 'eth_simulateV1' && isOptionalMethod(method)
