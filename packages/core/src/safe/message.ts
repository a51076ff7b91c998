import type { Hex } from 'viem'
import { domainStruct, type SafeDomain, type TypedRequest } from './transaction.js'

/** What a Safe's owners sign to vouch for some bytes. For a dapp's message, those are its EIP-191 or EIP-712 hash. */
export const messageRequest = (domain: SafeDomain, message: Hex): TypedRequest => ({
  domain: domainStruct(domain),
  message: { name: 'SafeMessage', fields: [{ name: 'message', type: 'bytes', value: message }] },
})
