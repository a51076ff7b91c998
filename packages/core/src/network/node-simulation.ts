import type { Hex } from 'viem'
import type { CallRequest } from '../evm/types.js'
import { isObject } from '../is-object.js'
import type { Log } from '../safe/events.js'
import { callParameters } from './eth.js'
import type { Rpc } from './rpc.js'
import { isMissingBlock, RpcRefusal } from './rpc-errors.js'

/** A node that simulates logs moves of the coin as transfers of this token. */
export const COIN_IN_NODE_LOGS = `0x${'e'.repeat(40)}`
/** GS025 and GS026 in hex. From a node's simulation they mean that it ignored the overrides. */
export const OVERRIDES_IGNORED = /475330323[56]/

export type StateOverrides = Record<string, { stateDiff: Record<Hex, Hex> }>

export interface NodeRun {
  /** `undefined` if it reverted. */
  returned?: Hex
  revertData: Hex
  gasUsed?: bigint
  /** The gas used before refunds, which only some nodes tell. */
  maxUsedGas?: bigint
  /** With moves of the coin as transfers of the token 0xee…ee. Absent if the node tells only the result. */
  logs?: Log[]
}

/** A node that is only behind is not one that cannot simulate. */
function unlessUnsupported(error: unknown): undefined {
  if (!(error instanceof RpcRefusal) || isMissingBlock(error)) throw error
  return undefined
}

async function withSimulateV1(
  rpc: Rpc,
  request: CallRequest,
  stateOverrides: StateOverrides,
  block: Hex,
): Promise<NodeRun | undefined> {
  const method = 'eth_simulateV1'
  const blockStateCalls = [{ stateOverrides, calls: [callParameters(request)] }]
  const blocks = await rpc.request(method, { blockStateCalls, traceTransfers: true }, block).catch(unlessUnsupported)
  const first: unknown = Array.isArray(blocks) && blocks[0]
  const result: unknown = isObject(first) && Array.isArray(first.calls) && first.calls[0]
  if (!isObject(result) || !Array.isArray(result.logs ?? [])) return undefined
  const data = rpc.asBytes((isObject(result.error) && result.error.data) || (result.returnData ?? '0x'), method)
  const logs = ((result.logs ?? []) as unknown[]).filter(isObject).map((log) => ({
    address: rpc.asBytes(log.address, method),
    topics: [log.topics].flat().map((topic) => rpc.asBytes(topic, method)),
    data: rpc.asBytes(log.data, method),
  }))
  const ok = rpc.asQuantity(result.status, method) === 1n
  return {
    returned: ok ? data : undefined,
    revertData: ok ? '0x' : data,
    gasUsed: rpc.asQuantity(result.gasUsed, method),
    maxUsedGas: result.maxUsedGas ? rpc.asQuantity(result.maxUsedGas, method) : undefined,
    logs,
  }
}

/** Tells only the result. `undefined` if the node refuses to run it. */
export async function callOnNode(
  rpc: Rpc,
  request: CallRequest,
  overrides: StateOverrides,
  block: Hex,
): Promise<NodeRun | undefined> {
  try {
    return { returned: await rpc.bytes('eth_call', callParameters(request), block, overrides), revertData: '0x' }
  } catch (error) {
    return error instanceof RpcRefusal && error.revertData ? { revertData: error.revertData } : unlessUnsupported(error)
  }
}

/** For chains that the embedded EVM cannot run. `undefined` if the node cannot simulate either. */
export async function simulateOnNode(
  rpc: Rpc,
  request: CallRequest,
  overrides: StateOverrides,
  block: Hex,
): Promise<NodeRun | undefined> {
  return (await withSimulateV1(rpc, request, overrides, block)) ?? callOnNode(rpc, request, overrides, block)
}
