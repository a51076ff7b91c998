import type { Address, Hex } from 'viem'
import type { TypedField, TypedRequest } from './transaction.js'

/** The service takes a signature for the hour in which it was made, and for the next. */
const thisHour = (): TypedField => ({
  name: 'totp',
  type: 'uint256',
  value: BigInt(Math.floor(Date.now() / 3_600_000)),
})

const serviceDomain = (chainId: string, ...more: TypedField[]): TypedRequest['domain'] => ({
  name: 'EIP712Domain',
  fields: [
    { name: 'name', type: 'string', value: 'Safe Transaction Service' },
    { name: 'version', type: 'string', value: '1.0' },
    { name: 'chainId', type: 'uint256', value: BigInt(chainId) },
    ...more,
  ],
})

export const deleteRequest = (chainId: string, safe: Address, safeTxHash: Hex): TypedRequest => ({
  domain: serviceDomain(chainId, { name: 'verifyingContract', type: 'address', value: safe }),
  message: { name: 'DeleteRequest', fields: [{ name: 'safeTxHash', type: 'bytes32', value: safeTxHash }, thisHour()] },
})

/** The same signature adds a delegate and removes one. */
export const delegateRequest = (chainId: string, delegate: Address): TypedRequest => ({
  domain: serviceDomain(chainId),
  message: { name: 'Delegate', fields: [{ name: 'delegateAddress', type: 'address', value: delegate }, thisHour()] },
})
