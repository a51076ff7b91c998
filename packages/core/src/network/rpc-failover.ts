import type { Hex } from 'viem'
import { hasCode, joinErrors, SafeError } from '../errors.js'
import { isObject } from '../is-object.js'
import { isOptionalMethod, type RpcEndpoint, type RpcReply, type RpcRequest } from './rpc-endpoint.js'
import { errorKindOf, provesRejection, RpcRefusal, saysAlreadyKnown } from './rpc-errors.js'

/** `unknown` means that the transaction may or may not be on its way. */
export type Broadcast =
  { status: 'accepted' } | { status: 'rejected'; error: RpcRefusal } | { status: 'unknown'; error: SafeError }

/** The reads of state, each with the position of its block. */
export const BLOCK_PARAMETER: Readonly<Record<string, number>> = {
  eth_getBlockByNumber: 0,
  eth_call: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_getStorageAt: 2,
}

/** Nodes say in many ways that they lack a block, `null` among them. Any failure at the newest one is taken for that. */
function withLagRecognised({ method, params }: RpcRequest, reply: RpcReply, newestBlock: unknown): RpcReply {
  const position = BLOCK_PARAMETER[method]
  if (position === undefined) return reply
  if (reply.result === null) return { error: { code: 0, message: 'block not found', data: undefined } }
  // A call with state overrides may be refused for those.
  const isPlainReadOfNewest = params[position] === newestBlock && (position === 0 || params.length === position + 1)
  return reply.error && isPlainReadOfNewest ? { error: { ...reply.error, lacksBlock: true } } : reply
}

/** A chain's endpoints, tried in order. One that gave no answer goes last until it answers, and for reads so does one that is behind. */
export class RpcFailover {
  private readonly silent = new Set<RpcEndpoint>()
  private readOrder: readonly RpcEndpoint[]
  /** The number that the last answer for `latest` had, as it was written. */
  private newestBlock: unknown = null
  /** A node that has stalled refuses nothing: it only never has the receipt. */
  asksSparesForReceipts = false

  constructor(
    readonly peer: string,
    private readonly endpoints: readonly RpcEndpoint[],
  ) {
    this.readOrder = endpoints
  }

  private silentLast(endpoints: readonly RpcEndpoint[]): RpcEndpoint[] {
    return [...endpoints.filter((endpoint) => !this.silent.has(endpoint)), ...this.silent]
  }

  /** By default the endpoint that is being read from. */
  readLastFrom(behind = this.silentLast(this.readOrder)[0]): void {
    if (behind) this.readOrder = [...this.readOrder.filter((endpoint) => endpoint !== behind), behind]
  }

  private isWorthAskingElsewhere({ method }: RpcRequest, { result, error }: RpcReply): boolean {
    if (!error) return this.asksSparesForReceipts && method === 'eth_getTransactionReceipt' && result === null
    const kind = errorKindOf(error)
    return kind !== 'request' && !(kind === 'endpoint' && isOptionalMethod(method))
  }

  private async ask(endpoint: RpcEndpoint, requests: readonly RpcRequest[]): Promise<RpcReply[] | SafeError> {
    const hasSpare = this.endpoints.some((other) => other !== endpoint && !this.silent.has(other))
    try {
      const replies = await endpoint.exchange(requests, hasSpare)
      this.silent.delete(endpoint)
      return replies
    } catch (error) {
      if (!hasCode(error, 'network')) throw error
      this.silent.add(endpoint)
      return error
    }
  }

  /** A reply for each read. What one endpoint refuses for reasons of its own is put to the next. */
  async exchange(requests: readonly RpcRequest[]): Promise<RpcReply[]> {
    const replies = new Map<RpcRequest, RpcReply>()
    const failures: SafeError[] = []
    let open = requests
    for (const endpoint of this.silentLast(this.readOrder)) {
      // A second opinion is not worth another time-out.
      if (open.length === 0 || (replies.size > 0 && this.silent.has(endpoint))) break
      const answers = await this.ask(endpoint, open)
      if (answers instanceof SafeError) {
        failures.push(answers)
        continue
      }
      const stillOpen: RpcRequest[] = []
      for (const [index, request] of open.entries()) {
        const reply = withLagRecognised(request, answers[index] ?? {}, this.newestBlock)
        const kind = reply.error && errorKindOf(reply.error)
        if (request.params[0] === 'latest' && isObject(reply.result)) this.newestBlock = reply.result.number
        if (kind === 'missing-block') this.readLastFrom(endpoint)
        if (this.isWorthAskingElsewhere(request, reply)) stillOpen.push(request)
        // An answer, or a refusal that may pass, is kept over a later refusal that says less.
        const held = replies.get(request)
        if (!held || !reply.error || (held.error && kind !== 'endpoint')) replies.set(request, reply)
      }
      open = stillOpen
    }
    if (replies.size === 0) throw joinErrors(failures)
    return requests.map((request) => replies.get(request) ?? {})
  }

  /** Offers a signed transaction to each endpoint until one takes it. The same bytes can be mined only once. */
  async broadcast(signed: Hex): Promise<Broadcast> {
    const method = 'eth_sendRawTransaction'
    const doubts: SafeError[] = []
    for (const endpoint of this.silentLast(this.endpoints)) {
      const answers = await this.ask(endpoint, [{ method, params: [signed] }])
      if (answers instanceof SafeError) {
        doubts.push(answers)
        continue
      }
      const error = answers[0]?.error
      if (!error || saysAlreadyKnown(error)) return { status: 'accepted' }
      const refusal = new RpcRefusal(this.peer, method, error)
      // After an endpoint that may have taken it, no rejection is proof.
      if (doubts.length === 0 && provesRejection(error)) return { status: 'rejected', error: refusal }
      doubts.push(refusal)
    }
    return { status: 'unknown', error: joinErrors(doubts) }
  }
}
