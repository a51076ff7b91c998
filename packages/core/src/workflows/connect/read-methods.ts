import { type Hex, numberToHex, pad, zeroAddress } from 'viem'
import { parseHash } from '../../formats/values.js'
import { isObject } from '../../is-object.js'
import { callParameters } from '../../network/eth.js'
import { RpcRefusal } from '../../network/rpc-errors.js'
import { gasFor } from '../../review/simulate/execution.js'
import type { LocalChain } from '../../review/simulate/local-chain.js'
import { type ForkNode, succeeding } from './fork-node.js'
import type { Method } from './json-rpc.js'
import { addressParam, callParam, isGiven, objectParam, quantityParam } from './params.js'
import { RpcFault } from './rpc-fault.js'
import { blockHashOf, blockNumberIn, wireBlock, wireLogs, wireReceipt, wireTransaction } from './wire.js'

const MOST_FEE_BLOCKS = 1024
const NEWEST: readonly unknown[] = [undefined, null, 'latest', 'pending', 'safe', 'finalized']

/** All that is ever passed on to the real RPC. */
type Forwarded =
  `eth_${'call' | 'getBalance' | 'getCode' | 'getStorageAt' | 'getTransactionCount' | 'getLogs' | 'getBlockByNumber' | 'getBlockByHash' | 'getTransactionByHash' | 'getTransactionReceipt'}`

async function forward({ open }: ForkNode, method: Forwarded, ...params: unknown[]): Promise<unknown> {
  try {
    return await open.fork.live.rpc.withoutRetries().request(method, ...params)
  } catch (error) {
    if (!(error instanceof RpcRefusal)) throw error
    throw error.revertData
      ? new RpcFault('reverted', error.reason, error.revertData)
      : new RpcFault('refused', error.message)
  }
}

const realHead = ({ open }: ForkNode): bigint => open.fork.live.safe.block.number

function blockWithHash(node: ForkNode, hash: Hex): bigint | undefined {
  const block = blockNumberIn(hash)
  return node.isOwn(block) && blockHashOf(node, block) === hash ? block : undefined
}

function blockParam(node: ForkNode, tag: unknown): bigint {
  if (NEWEST.includes(tag)) return node.head
  if (tag === 'earliest') return 0n
  if (!isObject(tag)) return quantityParam(tag, 'The block')
  if (!isGiven(tag.blockHash)) return quantityParam(tag.blockNumber, 'The block')
  const block = blockWithHash(node, parseHash(tag.blockHash, 'blockHash'))
  if (block === undefined) throw new RpcFault('refused', 'Name a block from before the fork by its number.')
  return block
}

/** Reads the fork's state at a block, or the real chain's at an earlier one. */
function readAt(
  node: ForkNode,
  tag: unknown,
  onFork: (chain: LocalChain) => Promise<unknown>,
  [method, ...params]: [Forwarded, ...unknown[]],
) {
  return node.withState(async () => {
    const block = blockParam(node, tag)
    if (block > node.head) throw new RpcFault('refused', 'header not found')
    if (!node.isOwn(block)) return forward(node, method, ...params, numberToHex(block))
    const chain = node.chainAt(block)
    if (chain) return onFork(chain)
    throw new RpcFault('refused', 'That block was before the fork was opened again, and its state is not available.')
  })
}

const lower = (value: unknown): Hex => addressParam(value, 'The address').toLowerCase() as Hex

function requestParam(node: ForkNode, value: unknown, overrides: readonly unknown[]) {
  if (overrides.some((each) => isGiven(each) && Object.keys(objectParam(each, 'The overrides')).length > 0))
    throw new RpcFault('invalid-params', 'State and block overrides are not supported.')
  const { from } = objectParam(value, 'The transaction')
  const sender = isGiven(from) ? addressParam(from, 'from') : zeroAddress
  return { ...callParam(value), from: sender, gas: gasFor(node.open.fork.block) }
}

const matches = (wanted: unknown, value: Hex | undefined): boolean => {
  const any = [wanted ?? []].flat()
  return any.length === 0 || any.some((each) => each === null || String(each).toLowerCase() === value)
}

async function getLogs(node: ForkNode, value: unknown): Promise<unknown> {
  const filter = objectParam(value, 'The filter')
  const { address, blockHash } = filter
  const topics: unknown[] = Array.isArray(filter.topics) ? filter.topics : []
  const only = isGiven(blockHash) ? blockWithHash(node, parseHash(blockHash, 'blockHash')) : undefined
  if (isGiven(blockHash) && only === undefined) return forward(node, 'eth_getLogs', { address, topics, blockHash })
  const [from, to] = [only ?? blockParam(node, filter.fromBlock), only ?? blockParam(node, filter.toBlock)]
  const range = { fromBlock: numberToHex(from), toBlock: numberToHex(to < realHead(node) ? to : realHead(node)) }
  const real =
    only !== undefined || from > realHead(node) ? [] : await forward(node, 'eth_getLogs', { address, topics, ...range })
  const own = node.sent
    .filter((sent) => sent.block >= from && sent.block <= to && node.isDrafted(sent))
    .flatMap((sent) => wireLogs(node, sent))
    .filter((log) => matches(address, log.address) && topics.every((wanted, at) => matches(wanted, log.topics[at])))
  return [real, own].flat()
}

function feeHistory(node: ForkNode, count: unknown, percentiles: unknown): object {
  const blocks = Math.min(Number(quantityParam(count, 'The count')), MOST_FEE_BLOCKS, Number(node.head))
  const repeated = <T>(length: number, value: T): T[] => Array.from({ length }, () => value)
  return {
    oldestBlock: numberToHex(node.head + 1n - BigInt(blocks)),
    baseFeePerGas: repeated(blocks + 1, '0x0'),
    gasUsedRatio: repeated(blocks, 0),
    reward: repeated(blocks, repeated(Array.isArray(percentiles) ? Math.min(percentiles.length, 100) : 0, '0x0')),
  }
}

export function readMethods(node: ForkNode): Record<string, Method> {
  function bySent(method: Forwarded, wire: typeof wireReceipt): Method {
    return (given) => {
      const hash = parseHash(given, 'The hash')
      const sent = node.sent.findLast((each) => each.hash === hash)
      return sent ? wire(node, sent) : forward(node, method, hash)
    }
  }
  return {
    eth_blockNumber() {
      node.addEmptyBlocks()
      return numberToHex(node.head)
    },
    eth_gasPrice: () => '0x0',
    eth_maxPriorityFeePerGas: () => '0x0',
    eth_feeHistory: (count, _, percentiles) => feeHistory(node, count, percentiles),
    eth_getBalance: (address, tag) =>
      readAt(node, tag, async ({ state }) => numberToHex((await state.account(lower(address))).balance), [
        'eth_getBalance',
        lower(address),
      ]),
    eth_getCode: (address, tag) =>
      readAt(node, tag, async ({ state }) => (await state.account(lower(address))).code, [
        'eth_getCode',
        lower(address),
      ]),
    eth_getStorageAt(address, given, tag) {
      const slot = pad(numberToHex(quantityParam(given, 'The slot')))
      return readAt(node, tag, ({ state }) => state.storage(lower(address), slot), [
        'eth_getStorageAt',
        lower(address),
        slot,
      ])
    },
    eth_getTransactionCount(address, tag) {
      if (addressParam(address, 'The address') === node.owner.safe)
        return numberToHex(node.nonceAt(blockParam(node, tag)))
      return readAt(node, tag, async ({ state }) => numberToHex((await state.account(lower(address))).nonce), [
        'eth_getTransactionCount',
        lower(address),
      ])
    },
    eth_call(call, tag, ...overrides) {
      if (!isGiven(objectParam(call, 'The transaction').to))
        throw new RpcFault(
          'refused',
          'A call with no `to`, which is a creation or a deployless read, is not supported.',
        )
      const request = requestParam(node, call, overrides)
      const onFork = async (chain: LocalChain) => (await succeeding(chain.run(request))).trace.returned
      return readAt(node, tag, onFork, ['eth_call', callParameters({ ...request, gas: undefined })])
    },
    async eth_estimateGas(call, _, ...overrides) {
      const request = requestParam(node, call, overrides)
      const { trace } = await node.withState(() => succeeding(node.open.fork.chainAt().run(request)))
      // No send is held to its gas, so there is no need to search for the least.
      return numberToHex(trace.gasUsed)
    },
    eth_getBlockByNumber(tag, full) {
      const block = blockParam(node, tag)
      if (block > node.head) return null
      if (node.isOwn(block)) return wireBlock(node, block, full === true)
      return forward(node, 'eth_getBlockByNumber', numberToHex(block), full === true)
    },
    eth_getBlockByHash(given, full) {
      const hash = parseHash(given, 'The hash')
      const block = blockWithHash(node, hash)
      return block ? wireBlock(node, block, full === true) : forward(node, 'eth_getBlockByHash', hash, full === true)
    },
    eth_getTransactionByHash: bySent('eth_getTransactionByHash', wireTransaction),
    eth_getTransactionReceipt: bySent('eth_getTransactionReceipt', wireReceipt),
    eth_getLogs: (filter) => getLogs(node, filter),
  }
}
