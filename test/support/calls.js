import { encodeFunctionData, encodePacked, getAddress, hashTypedData, keccak256, parseAbiItem, size, toHex } from 'viem'
import { addressOf } from './anvil.js'
import { PLAIN, SafeTx } from './signing.js'

export const encode = (signature, ...args) => encodeFunctionData({ abi: [parseAbiItem(`function ${signature}`)], args })

export const call = (to, signature, ...args) => ({ to, data: encode(signature, ...args) })

/** An address that nobody has seen before, the same on every run. */
export const stranger = (seed) => getAddress(keccak256(toHex(`stranger ${seed}`)).slice(0, 42))

/** Packed here, without the product's code. */
export function batch(calls, library = addressOf('1.4.1', 'multiSendCallOnly')) {
  const packed = calls.map(({ to, value = 0n, data = '0x', operation = 0 }) =>
    encodePacked(
      ['uint8', 'address', 'uint256', 'uint256', 'bytes'],
      [operation, to, value, BigInt(size(data)), data],
    ).slice(2),
  )
  return { ...call(library, 'multiSend(bytes)', `0x${packed.join('')}`), operation: 1 }
}

/** A transaction as another tool would export it. */
export function exportOf(chain, safe, fields) {
  const tx = { ...PLAIN, nonce: 0n, ...fields }
  const domain = { ...(safe.version >= '1.3.0' && { chainId: chain.chainId }), verifyingContract: safe.address }
  const metadata = JSON.parse(JSON.stringify(tx, (_, value) => (typeof value === 'bigint' ? String(value) : value)))
  const safeTxHash = hashTypedData({ domain, types: { SafeTx }, primaryType: 'SafeTx', message: tx })
  return { safeTxHash, chainId: String(chain.chainId), safeAddress: safe.address, metadata, signatures: [] }
}
