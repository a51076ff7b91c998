import { type Address, zeroAddress } from 'viem'
import type { create } from '../commands/tx/index.js'
import { parseValue } from '../formats/amounts.js'
import { parseHex, parseOperation, parseUint } from '../formats/values.js'
import type { SafeTransaction } from '../safe/transaction.js'
import type { Input } from './declare.js'

export const readFieldFlags = async (
  flags: Omit<Input<typeof create>, 'account'>,
  address: (text: string, what: string) => Address | Promise<Address>,
): Promise<Omit<SafeTransaction, 'nonce'>> => ({
  to: await address(flags.to, '--to'),
  value: parseValue(flags.value, '--value'),
  data: parseHex(flags.data || '0x', '--data'),
  operation: parseOperation(flags.operation, '--operation'),
  safeTxGas: parseUint(flags.safeTxGas, '--safe-tx-gas'),
  baseGas: parseUint(flags.baseGas, '--base-gas'),
  gasPrice: parseValue(flags.gasPrice, '--gas-price'),
  gasToken: await address(flags.gasToken ?? zeroAddress, '--gas-token'),
  refundReceiver: await address(flags.refundReceiver ?? zeroAddress, '--refund-receiver'),
})
