import { type Address, numberToHex } from 'viem'
import type { ContractCall, GasFields } from '../../network/fees.js'

/** With `chainId`, a wallet refuses if its network has changed since it was read. */
export const callRequest = (from: Address, call: ContractCall, gas: bigint): Record<string, string> => ({
  from,
  to: call.to,
  data: call.data,
  value: numberToHex(call.value),
  gas: numberToHex(gas),
  chainId: numberToHex(call.chainId),
})

export const transactionRequest = (from: Address, call: ContractCall, fields: GasFields): Record<string, string> => ({
  ...callRequest(from, call, fields.gas),
  nonce: numberToHex(fields.nonce),
  ...(fields.type === 'legacy'
    ? { gasPrice: numberToHex(fields.gasPrice) }
    : {
        maxFeePerGas: numberToHex(fields.maxFeePerGas),
        maxPriorityFeePerGas: numberToHex(fields.maxPriorityFeePerGas),
      }),
})
