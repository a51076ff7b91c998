import type { Hex } from 'viem'
import { SafeError } from '../errors.js'
import { isObject } from '../is-object.js'
import { brief } from '../view/harmless.js'

export interface RpcError {
  code: unknown
  message: string
  data: unknown
  /** Set where more than its words show that the node lacks the block. */
  lacksBlock?: boolean
}

/**
 * What an error is about. Nodes agree on no codes, so it is told from their words.
 * - `request`: every node would say the same, as of a revert.
 * - `missing-block`: this node does not have the block, or its state.
 * - `outage`: the node or its gateway is in trouble, and may recover.
 * - `endpoint`: anything else, such as a method or a range that this endpoint does not offer.
 */
export type RpcErrorKind = 'request' | 'missing-block' | 'outage' | 'endpoint'

const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'i')

const EVM_HALT = /revert|invalid (opcode|jump)|out ?of ?gas|execution error|EVM error|stack (under|over)flow/i
const TOO_POOR = /insufficient ?(funds|balance)|n't have enough funds|upfront cost exceeds/i
const NEEDS_MORE_GAS = /gas required exceeds|exceeds (the )?block gas limit/i

const MISSING_BLOCK = anyOf(
  '(header|block)\\b.{0,80}not found',
  '(unknown|unsupported|invalid) block (number|height)|unknown block',
  '(could not|cannot) find block',
  'block ?(is )?out ?of ?range',
  '(beyond|after|greater than|higher than|ahead of) (the )?(current|latest|last|head)',
  'height must be less than',
  'block.{0,40}(in the future|not yet|exist yet|not currently canonical)',
  'unfinalized data',
  'missing trie node',
  'no state (available|found)',
  '(state|height|requested data).{0,80}(not |un)available',
)

const OUTAGE = anyOf(
  'internal (server )?error',
  'no backend|unhealthy|upstream|bad gateway',
  'unavailable|overloaded|\\bbusy|temporar|try again|please retry',
  'timeout|timed out|deadline',
  'connection|\\bEOF\\b',
)

/** How a transaction pool turns a transaction away for what it is. None of these can follow its acceptance. */
const POOL_REJECTION = anyOf(
  'underpriced|fee ?too ?low|less than block base fee|(gas price|gas tip cap|tip).{0,30}(too low|below)',
  'exceeds the configured cap',
  'gas ?limit|intrinsic gas',
  'oversized|(transaction|tx|input|data)( size)?( is)? too (large|big)',
  'invalid (sender|chain ?id)|transaction type.{0,20}not supported',
)

export const isHex = (value: unknown): value is Hex => typeof value === 'string' && /^0x[0-9a-f]*$/i.test(value)

const wordsOf = ({ message }: RpcError): string => message.slice(0, 500)

function revertDataOf(error: RpcError): Hex | undefined {
  const inner = isObject(error.data) ? error.data.data : error.data
  const bytes = typeof inner === 'string' ? inner.replace(/^Reverted /, '') : undefined
  if (error.code !== 3 && !EVM_HALT.test(wordsOf(error))) return undefined
  return isHex(bytes) ? bytes : '0x'
}

export function errorKindOf(error: RpcError): RpcErrorKind {
  const words = wordsOf(error)
  if (revertDataOf(error) || TOO_POOR.test(words) || NEEDS_MORE_GAS.test(words)) return 'request'
  if (error.lacksBlock || MISSING_BLOCK.test(words)) return 'missing-block'
  return OUTAGE.test(words) || error.code === -32603 ? 'outage' : 'endpoint'
}

export const saysAlreadyKnown = (error: RpcError): boolean =>
  /already ?(known|imported|exists|in)|\bknown transaction/i.test(wordsOf(error))

/** Whether an answer to `eth_sendRawTransaction` proves that the transaction was not taken. */
export function provesRejection(error: RpcError): boolean {
  const words = wordsOf(error)
  // A gateway that quotes one backend's rejection may have reached another.
  if (OUTAGE.test(words) || saysAlreadyKnown(error) || /nonce (is )?too low|OldNonce/i.test(words)) return false
  return TOO_POOR.test(words) || POOL_REJECTION.test(words)
}

/** The node answered with an error. That alone does not show that it did not act on the request. */
export class RpcRefusal extends SafeError {
  readonly reason: string
  readonly kind: RpcErrorKind
  /** Present when the refusal is that the EVM reverted or halted. */
  readonly revertData: Hex | undefined

  constructor(peer: string, method: string, error: RpcError) {
    super('network', `${peer} refused ${method}: ${brief(error.message)}.`, 'Try again, or use another RPC.')
    this.reason = error.message
    this.kind = errorKindOf(error)
    this.revertData = revertDataOf(error)
  }

  get saysTooPoor(): boolean {
    return this.revertData === undefined && TOO_POOR.test(this.reason)
  }

  get saysNeedsMoreGas(): boolean {
    return NEEDS_MORE_GAS.test(this.reason)
  }
}

export const isMissingBlock = (error: unknown): error is RpcRefusal =>
  error instanceof RpcRefusal && error.kind === 'missing-block'

/** For requests that a node may not support. */
export function unlessRefused(error: unknown): undefined {
  if (error instanceof RpcRefusal) return undefined
  throw error
}
