import { encodeFunctionData, type Hex, parseAbi } from 'viem'
import { domainStruct, type SafeDomain, type TypedRequest } from './transaction.js'

/** What a Safe's owners sign to vouch for some bytes. For a dapp's message, those are its EIP-191 or EIP-712 hash. */
export const messageRequest = (domain: SafeDomain, message: Hex): TypedRequest => ({
  domain: domainStruct(domain),
  message: { name: 'SafeMessage', fields: [{ name: 'message', type: 'bytes', value: message }] },
})

/** The call that marks those bytes as signed on chain, after which an empty signature is good for them. */
export const encodeSignMessage = (message: Hex): Hex =>
  encodeFunctionData({ abi: parseAbi(['function signMessage(bytes message)']), args: [message] })
