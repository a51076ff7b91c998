import type { Hex } from 'viem'
import { hasCode, SafeError } from '../errors.js'
import { isOptionalMethod, type RpcEndpoint, type RpcReply, type RpcRequest } from './rpc-endpoint.js'
import { provesRejection, RpcRefusal, saysAlreadyKnown, subjectOf } from './rpc-errors.js'

/** `unknown` means that the transaction may or may not be on its way. */
export type Broadcast =
  { status: 'accepted' } | { status: 'rejected'; error: RpcRefusal } | { status: 'unknown'; error: SafeError }

function isWorthAskingElsewhere({ method }: RpcRequest, { error }: RpcReply): boolean {
  if (!error) return false
  const subject = subjectOf(error)
  return subject !== 'request' && !(subject === 'endpoint' && isOptionalMethod(method))
}

/** One error for several endpoints: the first one's, with the others' as details. */
function joined(failures: readonly SafeError[]): SafeError {
  const [{ message, hint }, ...others] = failures as [SafeError, ...SafeError[]]
  return new SafeError(
    'network',
    message,
    hint,
    others.map((other) => other.message),
  )
}

/** A chain's endpoints, tried in order. One that gave no answer goes last, until it answers again. */
export class RpcFailover {
  private readonly silent = new Set<RpcEndpoint>()

  constructor(
    readonly peer: string,
    private readonly endpoints: readonly RpcEndpoint[],
  ) {}

  private inOrder(): RpcEndpoint[] {
    return [...this.endpoints.filter((endpoint) => !this.silent.has(endpoint)), ...this.silent]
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
    for (const endpoint of this.inOrder()) {
      // A second opinion is not worth another time-out.
      if (open.length === 0 || (replies.size > 0 && this.silent.has(endpoint))) break
      const answers = await this.ask(endpoint, open)
      if (answers instanceof SafeError) {
        failures.push(answers)
        continue
      }
      const stillOpen: RpcRequest[] = []
      for (const [index, request] of open.entries()) {
        const reply = answers[index] ?? {}
        if (isWorthAskingElsewhere(request, reply)) stillOpen.push(request)
        // A refusal that may pass is kept over one that will not.
        const isFinalRefusal = reply.error !== undefined && subjectOf(reply.error) === 'endpoint'
        if (!isFinalRefusal || !replies.has(request)) replies.set(request, reply)
      }
      open = stillOpen
    }
    if (replies.size === 0) throw joined(failures)
    return requests.map((request) => replies.get(request) ?? {})
  }

  /** Offers a signed transaction to each endpoint until one takes it. The same bytes can be mined only once. */
  async broadcast(signed: Hex): Promise<Broadcast> {
    const method = 'eth_sendRawTransaction'
    const doubts: SafeError[] = []
    for (const endpoint of this.inOrder()) {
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
    return { status: 'unknown', error: joined(doubts) }
  }
}
