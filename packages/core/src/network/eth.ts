import {
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type DecodeFunctionResultParameters,
  type DecodeFunctionResultReturnType,
  decodeFunctionResult,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  type Hex,
  numberToHex,
} from 'viem'
import { unlessThrows } from '../errors.js'
import type { Block, CallRequest } from '../evm/types.js'
import { isObject } from '../is-object.js'
import type { Log } from '../safe/events.js'
import { explainReason, explainRevert } from '../safe/reverts.js'
import { word } from '../safe/slots.js'
import type { Rpc } from './rpc.js'
import { RpcRefusal } from './rpc-errors.js'

export type CallResult = { ok: true; data: Hex } | { ok: false; reason: string }

export const callParameters = ({ from, to, data, value, gas }: CallRequest): object => ({
  from,
  to,
  data,
  value: value ? numberToHex(value) : undefined,
  gas: gas ? numberToHex(gas) : undefined,
})

/** Why the EVM reverted, if that is what an error means. Any other error is thrown on. */
export function revertReasonOf(error: unknown): string {
  if (!(error instanceof RpcRefusal) || error.revertData === undefined) throw error
  const said = error.reason.replace(/^execution reverted:? ?/i, '')
  return error.revertData === '0x' && said !== '' ? explainReason(said) : explainRevert(error.revertData)
}

export const call = (rpc: Rpc, request: CallRequest, block = 'latest'): Promise<CallResult> =>
  rpc.bytes('eth_call', callParameters(request), block).then(
    (data) => ({ ok: true, data }),
    (error: unknown) => ({ ok: false, reason: revertReasonOf(error) }),
  )

/** Calls a view function. `undefined` means that the contract has no such answer; a failing RPC throws. */
export async function view<const A extends Abi, const Name extends ContractFunctionName<A, 'view'>>(
  rpc: Rpc,
  target: { to: Address; abi: A; from?: Address; block?: string; gas?: bigint },
  functionName: Name,
  args?: ContractFunctionArgs<A, 'view', Name>,
): Promise<DecodeFunctionResultReturnType<A, Name> | undefined> {
  const { to, abi, from, block, gas } = target
  const data = encodeFunctionData({ abi, functionName, args } as EncodeFunctionDataParameters)
  const result = await call(rpc, { from, to, data, gas }, block)
  if (!result.ok) return undefined
  const parameters = { abi, functionName, args, data: result.data } as DecodeFunctionResultParameters
  return unlessThrows(() => decodeFunctionResult(parameters) as DecodeFunctionResultReturnType<A, Name>)
}

export const getCode = (rpc: Rpc, address: string, block = 'latest'): Promise<Hex> =>
  rpc.bytes('eth_getCode', address, block)

export const getBalance = (rpc: Rpc, address: string, block = 'latest'): Promise<bigint> =>
  rpc.quantity('eth_getBalance', address, block)

/** Tempo has no coin. Its nodes give this as every balance, so that wallets' checks for gas money pass. */
export const PLACEHOLDER_BALANCE = BigInt('42'.repeat(38))

/** The coin that an address can spend. */
export async function getCoinBalance(rpc: Rpc, address: string, block?: string): Promise<bigint> {
  const balance = await getBalance(rpc, address, block)
  return balance === PLACEHOLDER_BALANCE ? 0n : balance
}

export const getStorage = async (rpc: Rpc, address: string, slot: Hex, block = 'latest'): Promise<Hex> =>
  word(await rpc.quantity('eth_getStorageAt', address, slot, block))

export async function getBlock(rpc: Rpc, tag = 'latest'): Promise<Block & { txHashes?: string[] }> {
  const method = 'eth_getBlockByNumber'
  const block = await rpc.request(method, tag, false)
  if (!isObject(block)) throw rpc.malformed(method)
  // Not every node writes these in hex: anvil gives Arbitrum's as a JSON number.
  const optional = (value: unknown): bigint | undefined => {
    if (value === undefined || value === null) return undefined
    return typeof value === 'number' && Number.isSafeInteger(value) ? BigInt(value) : rpc.asQuantity(value, method)
  }
  return {
    number: rpc.asQuantity(block.number, method),
    timestamp: rpc.asQuantity(block.timestamp, method),
    gasLimit: rpc.asQuantity(block.gasLimit, method),
    baseFee: block.baseFeePerGas ? rpc.asQuantity(block.baseFeePerGas, method) : undefined,
    l1BlockNumber: optional(block.l1BlockNumber),
    slotNumber: optional(block.slotNumber),
    txHashes: tag !== 'latest' && Array.isArray(block.transactions) ? block.transactions.map(String) : undefined,
  }
}

/** The newest block, as a tag that a node which has not reached `lowest` will refuse rather than answer wrongly. */
export async function newestBlockFrom(rpc: Rpc, lowest: bigint): Promise<Hex> {
  const { number } = await getBlock(rpc)
  return numberToHex(number > lowest ? number : lowest)
}

export interface MinedLog extends Log {
  txHash: Hex
  blockNumber: bigint
}

export function readLogs(rpc: Rpc, logs: unknown, method: string): MinedLog[] {
  if (!Array.isArray(logs)) throw rpc.malformed(method)
  return logs.map((log: unknown) => {
    if (!isObject(log) || !Array.isArray(log.topics)) throw rpc.malformed(method)
    return {
      address: rpc.asBytes(log.address, method),
      topics: log.topics.map((topic: unknown) => rpc.asBytes(topic, method)),
      data: rpc.asBytes(log.data, method),
      txHash: rpc.asBytes(log.transactionHash, method),
      blockNumber: rpc.asQuantity(log.blockNumber, method),
    }
  })
}

export interface Receipt {
  txHash: Hex
  blockNumber: bigint
  /** Only that the outer transaction did not revert. A Safe's own call can still have failed. */
  ok: boolean
  gasUsed: bigint
  logs: MinedLog[]
}

export async function getReceipt(rpc: Rpc, txHash: Hex): Promise<Receipt | undefined> {
  const method = 'eth_getTransactionReceipt'
  const receipt = await rpc.request(method, txHash)
  if (!isObject(receipt) || !receipt.blockNumber) return undefined
  return {
    txHash,
    blockNumber: rpc.asQuantity(receipt.blockNumber, method),
    ok: rpc.asQuantity(receipt.status, method) === 1n,
    gasUsed: rpc.asQuantity(receipt.gasUsed, method),
    logs: readLogs(rpc, receipt.logs, method),
  }
}
