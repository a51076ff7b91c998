import type { Hex } from 'viem'
import { hasCode, SafeError } from '../errors.js'
import { isObject } from '../formats/json.js'
import { brief } from '../view/harmless.js'
import type { RpcEndpoint, RpcReply, RpcRequest } from './rpc-endpoint.js'

const isHex = (value: unknown): value is Hex => typeof value === 'string' && /^0x[0-9a-f]*$/i.test(value)

/** The node answered, and said no. Unlike a lost connection, this means that it did not act on the request. */
export class RpcRefusal extends SafeError {
  constructor(
    peer: string,
    method: string,
    readonly reason: string,
    /** Present when the refusal is that the EVM reverted or halted. */
    readonly revertData: Hex | undefined,
    /** Another endpoint was tried first and gave no answer, so that one may have acted. */
    readonly afterFailover = false,
  ) {
    super('network', `${peer} refused ${method}: ${brief(reason)}.`, 'Try again, or use another RPC.')
  }
}

function revertDataOf({ code, message, data }: NonNullable<RpcReply['error']>): Hex | undefined {
  const inner = isObject(data) ? data.data : data
  const bytes = typeof inner === 'string' ? inner.replace(/^Reverted /, '') : undefined
  const halted =
    code === 3 ||
    /revert|invalid (opcode|jump)|out ?of ?gas|execution error|EVM error|stack (under|over)flow/i.test(message)
  return halted ? (isHex(bytes) ? bytes : '0x') : undefined
}

/** For requests that a node may not support. */
export function unlessRefused(error: unknown): undefined {
  if (error instanceof RpcRefusal) return undefined
  throw error
}

interface Queued extends RpcRequest {
  resolve(result: unknown): void
  reject(error: unknown): void
}

/** A chain's JSON-RPC client. Requests made together travel in one round trip, to the first endpoint that works. */
export class Rpc {
  private queue: Queued[] = []
  private current = 0

  constructor(
    private readonly peer: string,
    private readonly endpoints: readonly RpcEndpoint[],
  ) {}

  request(method: string, ...params: unknown[]): Promise<unknown> {
    if (this.queue.length === 0) setTimeout(() => void this.flush(), 0)
    return new Promise((resolve, reject) => this.queue.push({ method, params, resolve, reject }))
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
    return new SafeError('network', `${this.peer} gave a malformed answer to ${method}.`, 'Use another RPC.')
  }

  private async flush(): Promise<void> {
    const queued = this.queue
    this.queue = []
    try {
      const before = this.current
      const replies = await this.exchange(queued.map(({ method, params }) => ({ method, params })))
      queued.forEach(({ method, resolve, reject }, index) => {
        const { result, error } = replies[index] ?? {}
        if (error)
          reject(new RpcRefusal(this.peer, method, error.message, revertDataOf(error), this.current !== before))
        else resolve(result)
      })
    } catch (error) {
      for (const { reject } of queued) reject(error)
    }
  }

  private async exchange(requests: readonly RpcRequest[]): Promise<RpcReply[]> {
    const failures: SafeError[] = []
    for (const [index, endpoint] of this.endpoints.entries()) {
      if (index < this.current) continue
      try {
        const replies = await endpoint.exchange(requests)
        this.current = index
        return replies
      } catch (error) {
        if (!hasCode(error, 'network')) throw error
        failures.push(error)
      }
    }
    const [first = this.malformed('every request'), ...others] = failures
    throw new SafeError(
      'network',
      first.message,
      first.hint,
      others.map(({ message }) => message),
    )
  }
}
