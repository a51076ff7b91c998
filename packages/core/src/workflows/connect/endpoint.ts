import { numberToHex } from 'viem'
import { messageOf } from '../../errors.js'
import type { ForkNode } from './fork-node.js'
import { answerBody, type Method } from './json-rpc.js'
import { KeptReads } from './kept-reads.js'
import { assertMeantFor, callParam, isGiven, objectParam, quantityParam } from './params.js'
import { readMethods } from './read-methods.js'
import { RpcFault } from './rpc-fault.js'
import { SendOrder } from './send-order.js'
import { walletCallMethods } from './wallet-calls.js'
import { blockHashOf } from './wire.js'

const CLIENT = 'safe-connect'
const SIGNS = /^(eth_sign|personal_|wallet_sign|eth_send(Raw|Private|Bundle))/
/** A tool stops at the first of these that fails, and the person at the terminal should learn why. */
const SENDS = new Set(['eth_sendTransaction', 'eth_estimateGas', 'wallet_sendCalls'])
/** What these answer does not depend on the draft. */
const SAME_FOR_ANY_DRAFT = /^(eth_(chainId|accounts|gasPrice|maxPriorityFeePerGas|getTransaction(Receipt|ByHash))|net_)/

export interface Endpoint {
  answer(body: string): Promise<string>
  close(): void
}

function accountMethods(node: ForkNode, order: SendOrder): Record<string, Method> {
  const { domain } = node.open.fork.live.safe
  return {
    eth_accounts: () => [domain.safe],
    eth_requestAccounts: () => [domain.safe],
    eth_chainId: () => numberToHex(BigInt(domain.chainId)),
    eth_syncing: () => false,
    net_version: () => domain.chainId,
    net_listening: () => true,
    web3_clientVersion: () => CLIENT,
    // Without these two, Ignition waits for confirmations that never come.
    hardhat_getAutomine: () => true,
    hardhat_metadata: () => ({
      ...{ clientVersion: CLIENT, chainId: Number(domain.chainId), instanceId: node.id },
      ...{ latestBlockNumber: Number(node.head), latestBlockHash: blockHashOf(node, node.head) },
    }),
    async eth_sendTransaction(given) {
      const fields = objectParam(given, 'The transaction')
      assertMeantFor(domain, fields)
      const nonce = isGiven(fields.nonce) ? quantityParam(fields.nonce, 'nonce') : undefined
      return (await order.submit([callParam(fields)], nonce))[0]
    },
  }
}

/** A JSON-RPC node whose one account is the Safe. It has no key, and no way to the real RPC but the reads that it lists. */
export function createEndpoint(node: ForkNode, onRefused: (why: string) => void): Endpoint {
  const order = new SendOrder({
    nextNonce: () => node.nonceAt(),
    // A call that has left the draft must not be reported as added again.
    sentAt: (nonce) =>
      node.sent.find((sent) => sent.nonce === nonce && node.open.draft.some(({ id }) => id === sent.call.id)),
    send: (calls) => node.send(calls),
  })
  const methods = new Map(
    Object.entries({ ...readMethods(node), ...accountMethods(node, order), ...walletCallMethods(node, order) }),
  )
  const keptReads = new KeptReads()

  async function run(name: string, params: unknown[]): Promise<unknown> {
    if (SIGNS.test(name))
      throw new RpcFault(
        'unsupported',
        'safe connect signs nothing and sends nothing. Send unsigned, as with --unlocked.',
      )
    const method = methods.get(name)
    if (!method) throw new RpcFault('no-method', `Method not found: ${name.slice(0, 64)}`)
    if (!SAME_FOR_ANY_DRAFT.test(name)) await node.followDraft()
    keptReads.note(name, params)
    const result = await method(...params)
    if (name === 'eth_sendTransaction') await keptReads.expired()
    return result
  }

  const methodNamed =
    (name: string): Method =>
    (...params) =>
      run(name, params).catch((error: unknown) => {
        if (SENDS.has(name) || SIGNS.test(name)) onRefused(messageOf(error))
        throw error
      })
  return { answer: (body) => answerBody(body, methodNamed), close: () => order.dropWaiting() }
}
