import { numberToHex } from 'viem'
import { refusal } from './servers.js'

/** Where each method takes its block. */
const BLOCK_PARAMETER = {
  eth_getBlockByNumber: 0,
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_createAccessList: 1,
  eth_simulateV1: 1,
  debug_traceCall: 1,
  eth_getStorageAt: 2,
}

export const blockNamedBy = ({ method, params }) =>
  method in BLOCK_PARAMETER && /^0x/.test(params[BLOCK_PARAMETER[method]])
    ? BigInt(params[BLOCK_PARAMETER[method]])
    : undefined

export const isSend = ({ method }) => method === 'eth_sendRawTransaction'

/** Answers one call as a node would whose newest block is `head`. It still passes transactions on. */
export async function answerAt(head, call, forward, missing = 'header not found') {
  const { method, params } = call
  if (method === 'eth_blockNumber') return { result: numberToHex(head) }
  if (method === 'eth_getLogs')
    return forward({ ...call, params: [{ ...params[0], toBlock: numberToHex(min(BigInt(params[0].toBlock), head)) }] })
  if (method === 'eth_getTransactionReceipt') {
    const reply = await forward(call)
    return reply.result && BigInt(reply.result.blockNumber) > head ? { result: null } : reply
  }
  if (!(method in BLOCK_PARAMETER)) return forward(call)
  const block = blockNamedBy(call) ?? head
  if (block > head) return method === 'eth_getBlockByNumber' ? { result: null } : refusal(missing)
  const pinned = [...params]
  pinned[BLOCK_PARAMETER[method]] = numberToHex(block)
  return forward({ ...call, params: pinned })
}

const min = (a, b) => (a < b ? a : b)
