import type { Address, Hex } from 'viem'
import { SafeError } from '../errors.js'
import { callParameters, getBalance, getBlock, revertReasonOf } from './eth.js'
import { type Rpc, RpcRefusal, unlessRefused } from './rpc.js'

export type Fees =
  { type: 'legacy'; gasPrice: bigint } | { type: 'eip1559'; maxFeePerGas: bigint; maxPriorityFeePerGas: bigint }

export type EthereumTransaction = Fees & {
  chainId: number
  nonce: number
  to: Address
  data: Hex
  value: bigint
  gas: bigint
}

export const priceCap = (fees: Fees): bigint => (fees.type === 'legacy' ? fees.gasPrice : fees.maxFeePerGas)

export interface SenderState {
  nonce: number
  balance: bigint
  fees: Fees
}

export async function readSender(rpc: Rpc, sender: Address): Promise<SenderState> {
  const [nonce, balance, { baseFee }, gasPrice, suggestedTip] = await Promise.all([
    rpc.quantity('eth_getTransactionCount', sender, 'pending'),
    getBalance(rpc, sender),
    getBlock(rpc),
    rpc.quantity('eth_gasPrice'),
    rpc.quantity('eth_maxPriorityFeePerGas').catch(unlessRefused),
  ])
  const known = { nonce: Number(nonce), balance }
  if (baseFee === undefined) return { ...known, fees: { type: 'legacy', gasPrice } }
  const tip = suggestedTip ?? (gasPrice > baseFee ? gasPrice - baseFee : 0n)
  // Twice the base fee outlasts five full blocks. What is not needed is not paid.
  return { ...known, fees: { type: 'eip1559', maxFeePerGas: 2n * baseFee + tip, maxPriorityFeePerGas: tip } }
}

/** Fees that nodes take as a replacement for `old`: today's, and at least a quarter more than before. */
export function outbid(
  old: { gasPrice?: bigint; maxFeePerGas?: bigint; maxPriorityFeePerGas?: bigint },
  today: Fees,
): Fees {
  const raise = (before: bigint | undefined, now: bigint): bigint => {
    const least = ((before ?? old.gasPrice ?? 0n) * 5n) / 4n + 1n
    return now > least ? now : least
  }
  if (today.type === 'legacy') return { type: 'legacy', gasPrice: raise(old.maxFeePerGas, today.gasPrice) }
  return {
    type: 'eip1559',
    maxFeePerGas: raise(old.maxFeePerGas, today.maxFeePerGas),
    maxPriorityFeePerGas: raise(old.maxPriorityFeePerGas, today.maxPriorityFeePerGas),
  }
}

export const wouldRevert = (reason: string, hint = 'Nothing was sent.'): SafeError =>
  new SafeError('reverted', `The dry run failed: ${reason}.`, hint)

export const cannotPayGas = (message: string): SafeError =>
  new SafeError('wallet', message, 'Fund that wallet, or send from another with --wallet. Nothing was sent.')

/** The node's estimate with a fifth to spare. */
export async function estimateGas(
  rpc: Rpc,
  request: { from: Address; to: Address; data: Hex; value?: bigint },
): Promise<bigint> {
  try {
    return ((await rpc.quantity('eth_estimateGas', callParameters(request))) * 6n) / 5n
  } catch (error) {
    if (
      error instanceof RpcRefusal &&
      /insufficient (funds|balance)/i.test(error.reason) &&
      !/revert/i.test(error.reason)
    ) {
      throw cannotPayGas(`${request.from} has too little to pay for gas.`)
    }
    throw wouldRevert(revertReasonOf(error))
  }
}
