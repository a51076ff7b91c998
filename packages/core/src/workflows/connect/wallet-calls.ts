import { type Hex, numberToHex } from 'viem'
import { isObject } from '../../is-object.js'
import type { ForkNode } from './fork-node.js'
import type { Method } from './json-rpc.js'
import { assertMeantFor, callParam, isGiven, objectParam } from './params.js'
import { RpcFault } from './rpc-fault.js'
import type { SendOrder } from './send-order.js'
import { wireReceipt } from './wire.js'

const MOST_CALLS = 500
const LONGEST_ID = 8194

function assertNoneRequired({ capabilities }: Record<string, unknown>): void {
  for (const [name, capability] of Object.entries(isObject(capabilities) ? capabilities : {})) {
    if (!isObject(capability) || capability.optional !== true)
      throw new RpcFault('unsupported-capability', `The capability ${name.slice(0, 64)} is not supported.`)
  }
}

/** EIP-5792. */
export function walletCallMethods(node: ForkNode, order: SendOrder): Record<string, Method> {
  const { domain } = node.open.fork.live.safe
  const chainId = numberToHex(BigInt(domain.chainId))
  const batches = new Map<unknown, Promise<Hex[]>>()

  function hashesOf(id: unknown): Promise<Hex[]> {
    const hashes = batches.get(id)
    if (!hashes) throw new RpcFault('unknown-id', 'No batch has that id.')
    return hashes
  }

  return {
    wallet_getCapabilities(from) {
      assertMeantFor(domain, { from })
      return { [chainId]: { atomic: { status: 'supported' }, atomicBatch: { supported: true } } }
    },
    async wallet_sendCalls(given) {
      const fields = objectParam(given, 'The request')
      assertMeantFor(domain, fields)
      if (!Array.isArray(fields.calls) || fields.calls.length === 0)
        throw new RpcFault('invalid-params', 'calls is not a list of calls.')
      if (fields.calls.length > MOST_CALLS)
        throw new RpcFault('too-large', `A batch holds at most ${MOST_CALLS} calls.`)
      const listed = fields.calls.map((call: unknown) => objectParam(call, 'A call'))
      for (const each of [fields, ...listed]) assertNoneRequired(each)
      for (const each of listed) assertMeantFor(domain, each)
      const calls = listed.map(callParam)
      const id = isGiven(fields.id) ? fields.id : node.newHash()
      if (typeof id !== 'string' || id.length > LONGEST_ID)
        throw new RpcFault('invalid-params', 'id is not a short text.')
      if (batches.has(id)) throw new RpcFault('duplicate-id', 'A batch with that id was sent already.')
      const sending = order.submit(calls)
      batches.set(id, sending)
      await sending.catch((error: unknown) => {
        batches.delete(id)
        throw error
      })
      return { id }
    },
    async wallet_getCallsStatus(id) {
      const hashes = await hashesOf(id)
      const receipts = node.sent.filter(({ hash }) => hashes.includes(hash)).map((sent) => wireReceipt(node, sent))
      return { version: '2.0.0', id, chainId, status: 200, atomic: true, receipts }
    },
    // The terminal has shown them.
    wallet_showCallsStatus: (id) => hashesOf(id).then(() => null),
  }
}
