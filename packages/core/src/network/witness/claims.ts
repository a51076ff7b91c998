import type { Hex } from 'viem'
import { isObject } from '../../is-object.js'
import type { RpcRequest } from '../rpc-endpoint.js'
import { isHex } from '../rpc-errors.js'
import { BLOCK_PARAMETER } from '../rpc-failover.js'

/** What a node made of a read: a result, or none. `gaveUp` is for a limit of the node's own, where the EVM did not revert. */
export type Answer = { result: unknown } | { revertData: Hex; gaveUp: boolean }

/** What the RPC said of one block, as a request that any node can be asked. */
export interface Claim extends RpcRequest {
  block: bigint
  answer: Answer
}

/** The methods whose answers are claims, each with the position of its block. */
export const BLOCK_POSITION: Readonly<Record<string, number>> = {
  ...BLOCK_PARAMETER,
  eth_simulateV1: 1,
  eth_createAccessList: 1,
  debug_traceCall: 1,
}

export const atBlock = ({ method, params }: RpcRequest, block: string): RpcRequest => ({
  method,
  params: params.map((param, index) => (index === BLOCK_POSITION[method] ? block : param)),
})

/** A number as any node writes it: in hex, padded or not, or as a JSON number. */
export function quantityIn(value: unknown): bigint | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? BigInt(Math.trunc(value)) : undefined
  if (!isHex(value)) return undefined
  return value.length === 2 ? 0n : BigInt(value)
}

const membersOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {})

function memberAt(object: unknown, key: string): unknown {
  const entries = Object.entries(membersOf(object))
  return entries.find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1]
}

const isSameHex = (one: unknown, other: unknown): boolean =>
  quantityIn(one) !== undefined && quantityIn(one) === quantityIn(other)

/**
 * A prestate trace as plain reads. What it leaves out of an account it claims to be empty, and what only repeats one of
 * the request's overrides it does not claim at all.
 */
function claimsInTrace([call, tag, options]: readonly unknown[], block: bigint, trace: unknown): Claim[] {
  const claims: Claim[] = []
  const sender = String(membersOf(call).from).toLowerCase()
  for (const [written, account] of Object.entries(membersOf(trace))) {
    const address = written.toLowerCase()
    if (!/^0x[0-9a-f]{40}$/.test(address) || !isObject(account)) continue
    const overrides = membersOf(memberAt(membersOf(options).stateOverrides, address))
    const claim = (method: string, result: unknown, override: unknown, ...slot: string[]): void => {
      if (isSameHex(result, override)) return
      claims.push({ method, params: [address, ...slot, tag], block, answer: { result } })
    }
    claim('eth_getCode', account.code ?? '0x', overrides.code)
    claim('eth_getBalance', account.balance ?? '0x0', overrides.balance)
    // Nodes differ on whether the sender's nonce is the one before the call, and no contract can read it.
    if (address !== sender) claim('eth_getTransactionCount', account.nonce ?? '0x0', overrides.nonce)
    const overriddenSlots = membersOf(overrides.stateDiff ?? overrides.state)
    for (const [key, value] of Object.entries(membersOf(account.storage))) {
      const slot = key.toLowerCase()
      if (/^0x[0-9a-f]{64}$/.test(slot)) claim('eth_getStorageAt', value, overriddenSlots[slot], slot)
    }
  }
  return claims
}

export function claimsIn({ method, params }: RpcRequest, block: bigint, answer: Answer): Claim[] {
  // An access list only says what to read next.
  if (method === 'eth_createAccessList') return []
  if (method === 'debug_traceCall') return 'result' in answer ? claimsInTrace(params, block, answer.result) : []
  return [{ method, params, block, answer }]
}
