import type { Address, Hex } from 'viem'
import { encodeCall } from '../abi/decode.js'
import { type AbiEntry, parseSignature } from '../abi/entries.js'
import type { Call } from './transaction.js'

export type Asset =
  | { standard: 'coin' }
  | { standard: 'erc20'; token: Address }
  | { standard: 'erc721' | 'erc1155'; token: Address; id: bigint }

const FUNCTIONS = {
  erc20: parseSignature('transfer(address,uint256)'),
  erc721: parseSignature('safeTransferFrom(address,address,uint256)'),
  erc1155: parseSignature('safeTransferFrom(address,address,uint256,uint256,bytes)'),
} satisfies Record<string, AbiEntry>

/** `note` is the data that an ERC-1155 passes to its receiver. */
export function transferCall(asset: Asset, from: Address, to: Address, amount: bigint, note: Hex = '0x'): Call {
  if (asset.standard === 'coin') return { to, value: amount, data: '0x', operation: 0 }
  // In lower case, because the encoder would otherwise hash each address again to check it.
  const [payer, payee] = [from.toLowerCase(), to.toLowerCase()]
  const args =
    asset.standard === 'erc20'
      ? [payee, amount]
      : asset.standard === 'erc721'
        ? [payer, payee, asset.id]
        : [payer, payee, asset.id, amount, note]
  return { to: asset.token, value: 0n, data: encodeCall(FUNCTIONS[asset.standard], args), operation: 0 }
}
