import { networkError, type SafeError } from '../errors.js'
import { isObject } from '../is-object.js'
import { brief } from '../view/harmless.js'
import { sleep } from '../waiting.js'
import { backOff, type HttpReply, jsonOf } from './http.js'
import type { RpcError } from './rpc-errors.js'

export interface RpcRequest {
  method: string
  params: readonly unknown[]
}

export interface RpcReply {
  result?: unknown
  error?: RpcError
}

export interface RpcTransport {
  /** Starts each error's sentence. */
  peer: string
  hint: string
  post(body: string): Promise<HttpReply>
}

/** Batch sizes to step down through, when a node refuses one. */
const BATCH_SIZES = [1000, 100, 20, 5, 1]
const PARALLEL_REQUESTS = 4
/** The pauses add up to over a minute, which is how long many limits last. */
const MAX_SLOW_DOWNS = 11
const WARN_AT_SLOW_DOWN = 4
const LONGEST_PAUSE_BESIDE_A_SPARE_MS = 500
const TOO_FAST = /rate.?limit|too many requests|requests? (per|limit)|exceeded.*(capacity|compute units)/i

export const isOptionalMethod = (method: string): boolean =>
  /^(debug_|eth_(createAccessList|simulateV1|maxPriorityFeePerGas))/.test(method)

const isSend = ({ method }: RpcRequest): boolean => method === 'eth_sendRawTransaction'

function readReply(item: unknown): RpcReply | undefined {
  if (!isObject(item)) return undefined
  if (isObject(item.error)) {
    return { error: { code: item.error.code, message: String(item.error.message), data: item.error.data } }
  }
  return 'result' in item ? { result: item.result } : undefined
}

const saysTooFast = (reply: RpcReply | undefined): boolean =>
  reply?.error !== undefined &&
  !/revert/i.test(reply.error.message) &&
  (reply.error.code === 429 || TOO_FAST.test(reply.error.message))

const refusesBatch = (reply: RpcReply): boolean =>
  /^(?!.*revert).*batch/is.test(reply.error?.message.slice(0, 300) ?? '')

/** One node. It learns how large a batch the node takes, and checks the node's chain before believing anything. */
export class RpcEndpoint {
  private batchSize = BATCH_SIZES[0] ?? 1
  private verified = false

  constructor(
    private readonly transport: RpcTransport,
    private readonly chainId: string,
    private readonly signal: AbortSignal,
    private readonly warn: (message: string) => void,
  ) {}

  /** With a spare to turn to, a limit on the rate is not waited out. */
  async exchange(requests: readonly RpcRequest[], hasSpare: boolean): Promise<RpcReply[]> {
    if (this.verified) return this.deliver(requests, hasSpare)
    // Reads can travel with the check. A signed transaction must wait for it.
    const early = requests.some(isSend) ? [] : requests
    const [identity, ...replies] = await this.deliver([{ method: 'eth_chainId', params: [] }, ...early], hasSpare)
    const served = this.chainIn(identity)
    if (served !== this.chainId) throw this.failure(`serves chain ${served}, not chain ${this.chainId}`)
    this.verified = true
    return early === requests ? replies : this.deliver(requests, hasSpare)
  }

  /** For a node whose chain nobody has named. */
  static async chainServedBy(
    transport: RpcTransport,
    signal: AbortSignal,
    warn: (message: string) => void,
  ): Promise<string> {
    const endpoint = new RpcEndpoint(transport, '', signal, warn)
    const [identity] = await endpoint.deliver([{ method: 'eth_chainId', params: [] }], false)
    return endpoint.chainIn(identity)
  }

  private chainIn(identity: RpcReply | undefined): string {
    if (identity?.error) throw this.failure(`refused the request: ${brief(identity.error.message)}`)
    if (!/^0x[0-9a-f]{1,16}$/i.test(String(identity?.result))) throw this.failure('did not say which chain it serves')
    return BigInt(String(identity?.result)).toString()
  }

  private failure(problem: string): SafeError {
    return networkError(`${this.transport.peer} ${problem}.`, this.transport.hint)
  }

  private async deliver(requests: readonly RpcRequest[], hasSpare: boolean): Promise<RpcReply[]> {
    const replies = new Map<number, RpcReply>()
    let waiting = requests.map((request, id) => ({ jsonrpc: '2.0', id, ...request }))
    let slowDowns = 0
    let parallel = PARALLEL_REQUESTS
    while (waiting.length > 0) {
      const size = this.batchSize
      const batches = Array.from({ length: parallel }, (_, index) => waiting.slice(index * size, (index + 1) * size))
      const sent = batches.filter((batch) => batch.length > 0).map((batch) => this.post(batch, replies))
      const throttled = (await Promise.all(sent)).find((reply) => reply !== undefined)
      const unanswered = waiting.filter(({ id }) => !replies.has(id))
      if (unanswered.length < waiting.length) slowDowns = 0
      waiting = unanswered
      if (!throttled) continue
      const pause = backOff(slowDowns, throttled)
      // A gateway may have passed a transaction on before it complained, so the sender must hear of it.
      if (waiting.some(isSend) || slowDowns === MAX_SLOW_DOWNS || (hasSpare && pause > LONGEST_PAUSE_BESIDE_A_SPARE_MS))
        throw this.failure('keeps answering that there are too many requests')
      if (slowDowns === WARN_AT_SLOW_DOWN)
        this.warn(`${this.transport.peer} limits the rate of requests. Waiting for up to a minute.`)
      // A batch that is larger than the whole allowance would never pass.
      if (slowDowns > 0) this.shrinkBelow(Math.min(size, waiting.length))
      parallel = 1
      slowDowns++
      await sleep(pause, this.signal)
    }
    return requests.map((_, id) => replies.get(id) ?? {})
  }

  private shrinkBelow(refused: number): void {
    this.batchSize = Math.min(this.batchSize, BATCH_SIZES.find((size) => size < refused) ?? 1)
  }

  /** Collects what was answered. Returns the HTTP reply if the node asked for a slower pace. */
  private async post(
    batch: readonly { id: number; method: string }[],
    replies: Map<number, RpcReply>,
  ): Promise<HttpReply | undefined> {
    const [only] = batch.length === 1 ? batch : []
    const http = await this.transport.post(JSON.stringify(only ?? batch))
    const body = jsonOf(http)
    if (http.status === 429 || saysTooFast(readReply(body))) return http
    if (only) {
      // Some gateways turn away a method that they do not offer with a bare HTTP error.
      const unsupported = isOptionalMethod(only.method)
        ? { error: { code: 0, message: 'not offered', data: undefined } }
        : undefined
      const reply = readReply(body) ?? unsupported
      if (!reply) throw this.failure(`answered with HTTP ${http.status} and no JSON-RPC reply`)
      replies.set(only.id, reply)
      return undefined
    }
    const byId = new Map((Array.isArray(body) ? body : []).filter(isObject).map((item) => [item.id, readReply(item)]))
    let throttled = false
    for (const { id } of batch) {
      const reply = byId.get(id)
      if (saysTooFast(reply)) throttled = true
      else if (!reply || refusesBatch(reply)) this.shrinkBelow(batch.length)
      else replies.set(id, reply)
    }
    return throttled ? http : undefined
  }
}
