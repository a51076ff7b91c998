import { type Address, bytesToHex, type Hex, keccak256, numberToHex, pad } from 'viem'
import { messageOf, SafeError } from '../../errors.js'
import type { StoragePort } from '../../ports/storage.js'
import { SANDBOX } from '../../store/sandbox.js'
import { type SandboxState, sandboxRecord } from '../../store/sandbox-state.js'
import { transactionGas } from '../fork.js'
import { createMachine, runCall } from '../machine.js'
import { OverlayState } from '../state.js'
import { BASE_FEE, blockAt, GAS_LIMIT, mine, nextBlock, sourceOf } from './chain.js'

interface WireCall {
  from?: Address
  to: Address
  data?: Hex
  value?: Hex
  gas?: Hex
}

type Wanted = Hex | Hex[] | null | undefined

interface WireFilter {
  address: Wanted
  topics: Wanted[]
  fromBlock: Hex
  toBlock: Hex
}

interface WireRequest {
  id: number
  method: string
  params: never[]
}

class Reverted extends Error {
  constructor(readonly data: Hex) {
    super('execution reverted')
  }
}

const lower = (address: Hex): Hex => address.toLowerCase() as Hex

const matches = (wanted: Wanted, value: Hex | undefined): boolean =>
  !wanted || [wanted].flat().some((each) => lower(each) === value)

/** Only the newest state is kept. */
function latest(state: SandboxState, tag = 'latest'): SandboxState {
  if (tag.startsWith('0x') && Number(tag) !== state.blocks.length)
    throw new Error('the state of that block is not kept')
  return state
}

async function execute(
  state: SandboxState,
  { from, to, data = '0x', value, gas }: WireCall,
): Promise<{ returned: Hex; gasUsed: bigint }> {
  const evm = await createMachine(SANDBOX.chainId, new OverlayState(sourceOf(state)))
  const available = (gas ? BigInt(gas) : GAS_LIMIT) - transactionGas('osaka', data, 0n)
  const result = await runCall(evm, { from, to, data, value: BigInt(value ?? 0), gas: available }, nextBlock(state))
  if (result.exceptionError) throw new Reverted(bytesToHex(result.returnValue))
  return { returned: bytesToHex(result.returnValue), gasUsed: transactionGas('osaka', data, result.executionGasUsed) }
}

async function estimate(state: SandboxState, request: WireCall): Promise<Hex> {
  const { gasUsed } = await execute(state, request)
  // A call needs more gas on hand than it uses, because each frame holds some back.
  for (let gas = (gasUsed * 11n) / 10n; gas < GAS_LIMIT; gas = (gas * 5n) / 4n) {
    if (await execute(state, { ...request, gas: numberToHex(gas) }).catch(() => false)) return numberToHex(gas)
  }
  return numberToHex(GAS_LIMIT)
}

const receiptsOf = ({ blocks }: SandboxState) =>
  blocks.map(({ txHash, ok, gasUsed, logs }, index) => {
    const place = { transactionHash: txHash, blockNumber: numberToHex(index + 1) }
    return {
      ...place,
      status: ok ? '0x1' : '0x0',
      gasUsed: numberToHex(BigInt(gasUsed)),
      logs: logs.map((log) => ({ ...log, ...place })),
    }
  })

const readMethods: Record<string, (state: SandboxState, ...params: never[]) => unknown> = {
  eth_chainId: () => numberToHex(BigInt(SANDBOX.chainId)),
  eth_blockNumber: ({ blocks }) => numberToHex(blocks.length),
  eth_gasPrice: () => numberToHex(BASE_FEE),
  eth_maxPriorityFeePerGas: () => '0x0',
  eth_getBalance: async (state, address: Hex, tag: string) =>
    numberToHex((await sourceOf(latest(state, tag)).account(lower(address))).balance),
  eth_getTransactionCount: async (state, address: Hex, tag: string) =>
    numberToHex((await sourceOf(latest(state, tag)).account(lower(address))).nonce),
  eth_getCode: async (state, address: Hex, tag: string) =>
    (await sourceOf(latest(state, tag)).account(lower(address))).code,
  eth_getStorageAt: (state, address: Hex, slot: Hex, tag: string) =>
    sourceOf(latest(state, tag)).storage(lower(address), pad(slot)),
  eth_call: async (state, request: WireCall, tag: string) => (await execute(latest(state, tag), request)).returned,
  eth_estimateGas: estimate,
  eth_getTransactionReceipt: (state, hash: Hex) =>
    receiptsOf(state).find(({ transactionHash }) => transactionHash === hash) ?? null,
  eth_getBlockByNumber(state, tag: string) {
    const { number, timestamp, gasLimit } = blockAt(state, tag.startsWith('0x') ? Number(tag) : state.blocks.length)
    return {
      number: numberToHex(number),
      timestamp: numberToHex(timestamp),
      gasLimit: numberToHex(gasLimit),
      baseFeePerGas: numberToHex(BASE_FEE),
    }
  },
  eth_getLogs: (state, filter: WireFilter) =>
    receiptsOf(state)
      .slice(Math.max(Number(filter.fromBlock) - 1, 0), Number(filter.toBlock))
      .flatMap(({ logs }) => logs)
      .filter(({ address }) => matches(filter.address, address))
      .filter(({ topics }) => filter.topics.every((wanted, index) => matches(wanted, topics[index]))),
}

/** The EVM cannot run inside an atomic update, so a block is kept only if no other was mined meanwhile. */
async function sendTransaction(storage: StoragePort, signed: Hex): Promise<Hex> {
  for (let kept = false; !kept; ) {
    const before = await sandboxRecord.read(storage)
    const after = await mine(before, signed)
    await sandboxRecord.update(storage, (current) => {
      kept = current.blocks.at(-1)?.txHash === before.blocks.at(-1)?.txHash
      return kept ? after : current
    })
  }
  return keccak256(signed)
}

/** The sandbox as a JSON-RPC node: it takes the body of a request, and gives the body of the reply. */
export function createSandboxNode(storage: StoragePort): (body: string) => Promise<string> {
  async function answer(state: SandboxState, { id, method, params }: WireRequest): Promise<object> {
    try {
      if (method === 'eth_sendRawTransaction') return { id, result: await sendTransaction(storage, params[0] ?? '0x') }
      const read = readMethods[method]
      if (!read) return { id, error: { code: -32601, message: 'method not found' } }
      return { id, result: await read(state, ...params) }
    } catch (error) {
      if (error instanceof SafeError) throw error
      const revert = error instanceof Reverted ? { code: 3, data: error.data } : { code: -32000 }
      return { id, error: { ...revert, message: messageOf(error) } }
    }
  }
  return async (body) => {
    const request = JSON.parse(body) as WireRequest | WireRequest[]
    const state = await sandboxRecord.read(storage)
    return JSON.stringify(
      await (Array.isArray(request) ? Promise.all(request.map((item) => answer(state, item))) : answer(state, request)),
    )
  }
}
