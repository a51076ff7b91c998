import { type Address, type Hex, numberToHex } from 'viem'
import { type SafeError, walletError } from '../errors.js'
import type { Block } from '../evm/types.js'
import { isAtOrPast } from '../store/checkpoints.js'
import { getBalance, getBlock } from './eth.js'
import type { Rpc } from './rpc.js'
import { unlessRefused } from './rpc-errors.js'

export type Fees =
  { type: 'legacy'; gasPrice: bigint } | { type: 'eip1559'; maxFeePerGas: bigint; maxPriorityFeePerGas: bigint }

export interface ContractCall {
  chainId: number
  to: Address
  data: Hex
  value: bigint
}

export type GasFields = Fees & { nonce: number; gas: bigint }

export type EthereumTransaction = ContractCall & GasFields

/** The call comes last, so that nothing can take the place of what was reviewed. */
export const withGas = (call: ContractCall, gasFields: GasFields): EthereumTransaction => ({ ...gasFields, ...call })

export const priceCap = (fees: Fees): bigint => (fees.type === 'legacy' ? fees.gasPrice : fees.maxFeePerGas)

export interface SenderState {
  nonce: number
  balance: bigint
  fees: Fees
  blockGasLimit: bigint
}

/** A node that is behind would give a nonce that this program has seen used. */
async function nonceAfterCheckpoint(rpc: Rpc, sender: Address, pending: bigint, head: Block): Promise<bigint> {
  const checkpoint = rpc.options.checkpoints.get(sender)
  if (!checkpoint || pending >= checkpoint.nonce) return pending
  const { number } = isAtOrPast(head, checkpoint) ? head : checkpoint
  const mined = await rpc.quantity('eth_getTransactionCount', sender, numberToHex(number)).catch(unlessRefused)
  return mined !== undefined && mined > pending ? mined : pending
}

export async function readSender(rpc: Rpc, sender: Address): Promise<SenderState> {
  const [pending, balance, head, gasPrice, suggestedTip] = await Promise.all([
    rpc.quantity('eth_getTransactionCount', sender, 'pending'),
    getBalance(rpc, sender),
    getBlock(rpc),
    rpc.quantity('eth_gasPrice'),
    rpc.quantity('eth_maxPriorityFeePerGas').catch(unlessRefused),
  ])
  const { baseFee, gasLimit: blockGasLimit } = head
  const known = { nonce: Number(await nonceAfterCheckpoint(rpc, sender, pending, head)), balance, blockGasLimit }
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

export const cannotPayGas = (message: string): SafeError =>
  walletError(message, 'Fund that wallet, or send from another with --wallet. Nothing was sent.')
