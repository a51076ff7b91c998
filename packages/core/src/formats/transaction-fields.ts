import { zeroAddress } from 'viem'
import type { SafeTransaction } from '../safe/transaction.js'
import { numberIfExact, parseAddress, parseHex, parseOperation, parseUint } from './values.js'

/** Reads the ten signed fields from JSON. Those that other tools leave out or null are zero, except `to` and `nonce`. */
export function readFields(fields: Record<string, unknown>, source: string): SafeTransaction {
  const field = (name: string): string => `"${name}" in ${source}`
  return {
    to: parseAddress(fields.to, field('to')),
    value: parseUint(fields.value ?? 0, field('value')),
    data: parseHex(fields.data === '' ? '0x' : (fields.data ?? '0x'), field('data')),
    operation: parseOperation(fields.operation ?? 0, field('operation')),
    nonce: parseUint(fields.nonce, field('nonce')),
    safeTxGas: parseUint(fields.safeTxGas ?? 0, field('safeTxGas')),
    baseGas: parseUint(fields.baseGas ?? 0, field('baseGas')),
    gasPrice: parseUint(fields.gasPrice ?? 0, field('gasPrice')),
    gasToken: parseAddress(fields.gasToken ?? zeroAddress, field('gasToken')),
    refundReceiver: parseAddress(fields.refundReceiver ?? zeroAddress, field('refundReceiver')),
  }
}

/** The fields in the order and the types of the official CLI's `metadata`. */
export const writeFields = (tx: SafeTransaction): Record<keyof SafeTransaction, string | number> => ({
  to: tx.to,
  value: tx.value.toString(),
  data: tx.data,
  operation: tx.operation,
  nonce: numberIfExact(tx.nonce),
  safeTxGas: tx.safeTxGas.toString(),
  baseGas: tx.baseGas.toString(),
  gasPrice: tx.gasPrice.toString(),
  gasToken: tx.gasToken,
  refundReceiver: tx.refundReceiver,
})
