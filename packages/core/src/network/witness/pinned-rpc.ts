import { numberToHex } from 'viem'
import { isObject } from '../../is-object.js'
import { Rpc } from '../rpc.js'
import type { RpcRequest } from '../rpc-endpoint.js'
import { isHex, RpcRefusal } from '../rpc-errors.js'
import { type Answer, atBlock, BLOCK_POSITION, type Claim, claimsIn } from './claims.js'

/** After a pause, such as a prompt, nodes may have dropped the pinned block's state. */
const PIN_IDLE_MS = 30_000

/** A block that the RPC gave as its newest. */
export interface Pin {
  number: bigint
  timestamp: bigint
  /** By this machine's clock, in milliseconds. */
  readAt: number
}

export const revertIn = ({ revertData, reason }: RpcRefusal): Answer | undefined =>
  revertData && { revertData, gaveUp: /out ?of ?gas/i.test(reason) }

/** A review goes on without a plain call that is refused, such as a token's symbol. So refusing it is a way to lie. */
const withheld = ({ method, params }: RpcRequest): Answer | undefined =>
  method === 'eth_call' && params.length === 2 ? { revertData: '0x', gaveUp: true } : undefined

/**
 * A client that keeps what it was told, for witnesses to check. It reads `latest` at one numbered block, since an answer
 * for "whatever is newest" cannot be put to another node. So it must not be used to wait for the chain to move.
 */
export class PinnedRpc extends Rpc {
  readonly claims: Claim[] = []
  readonly pins: Pin[] = []
  private pinned: Promise<Pin> | undefined
  private lastReadAt = 0

  constructor(private readonly unpinned: Rpc) {
    super(unpinned.endpoints, unpinned.options)
  }

  /** The next read of `latest` asks again which block that is. */
  unpin(): void {
    this.pinned = undefined
  }

  override expectBlock(number: bigint): void {
    this.unpinned.expectBlock(number)
    if (number > (this.pins.at(-1)?.number ?? 0n)) this.unpin()
  }

  override async request(method: string, ...params: unknown[]): Promise<unknown> {
    const position = BLOCK_POSITION[method]
    const tag = position === undefined ? undefined : params[position]
    if (tag !== 'latest' && !isHex(tag)) return this.unpinned.request(method, ...params)
    if (Date.now() - this.lastReadAt > PIN_IDLE_MS) this.unpin()
    this.lastReadAt = Date.now()
    if (tag !== 'latest') return this.record({ method, params }, BigInt(tag))
    this.pinned ??= this.pin()
    const { number } = await this.pinned
    return this.record(atBlock({ method, params }, numberToHex(number)), number)
  }

  private async pin(): Promise<Pin> {
    const method = 'eth_getBlockByNumber'
    const header = await this.unpinned.request(method, 'latest', false)
    if (!isObject(header)) throw this.malformed(method)
    const number = this.asQuantity(header.number, method)
    const pin = { number, timestamp: this.asQuantity(header.timestamp, method), readAt: Date.now() }
    this.pins.push(pin)
    this.keep({ method, params: [numberToHex(number), false] }, number, { result: header })
    return pin
  }

  private async record(request: RpcRequest, block: bigint): Promise<unknown> {
    try {
      const result = await this.unpinned.request(request.method, ...request.params)
      this.keep(request, block, { result })
      return result
    } catch (error) {
      const answer = error instanceof RpcRefusal ? (revertIn(error) ?? withheld(request)) : undefined
      if (answer) this.keep(request, block, answer)
      throw error
    }
  }

  private keep(request: RpcRequest, block: bigint, answer: Answer): void {
    for (const claim of claimsIn(request, block, answer)) this.claims.push(claim)
  }
}
