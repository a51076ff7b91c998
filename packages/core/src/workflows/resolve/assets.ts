import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { readSymbols, type TokenClaims } from '../../network/tokens.js'
import { Wording } from '../../review/wording.js'
import type { Asset } from '../../safe/transfers.js'
import { readLabels } from '../../store/address-book.js'
import { readKnownTokens } from '../../store/known-addresses.js'
import type { Account } from './accounts.js'

/** What a token turns out to be, and the decimals of its amounts. They come from the token, never from the user. */
export function assetOf(
  token: Address | undefined,
  id: bigint | undefined,
  claims: TokenClaims = {},
): { asset: Asset; decimals: number } {
  if (token === undefined && id !== undefined) throw badInput('A token id is given without a token.', 'Name the token.')
  if (token === undefined) return { asset: { standard: 'coin' }, decimals: 18 }
  if (id !== undefined && claims.nft) return { asset: { standard: claims.nft, token, id }, decimals: 0 }
  if (id !== undefined)
    throw badInput(`${token} does not say that it is an ERC-721 or ERC-1155 token.`, 'Check the address and the chain.')
  if (claims.nft && !claims.decimals) throw badInput(`${token} is an NFT, and no id is given.`, 'Give the token id.')
  if (claims.decimals === undefined)
    throw badInput(
      `${token} is no ERC-20 token here: it does not give its decimals.`,
      'Check the address and the chain.',
    )
  return { asset: { standard: 'erc20', token }, decimals: claims.decimals }
}

export function assertSendable(asset: Asset, amount: bigint): void {
  if (amount === 0n) throw badInput('The amount is zero.', 'Give an amount above zero.')
  if (asset.standard === 'erc721' && amount !== 1n)
    throw badInput(`An ERC-721 token is one of a kind, and the amount is ${amount}.`, 'Leave the amount out.')
}

/** Reads the symbols of the Safe's own tokens too, so that no other token goes by one of them. */
export async function wordingFor(
  context: Context,
  { chain, address }: Account,
  tokens: ReadonlyMap<Address, TokenClaims>,
): Promise<Wording> {
  const { storage } = context
  const known = tokens.size > 0 ? await readKnownTokens(storage, { chainId: chain.chainId, safe: address }) : []
  const unread = known.filter((token) => !tokens.has(token))
  const rpc = unread.length > 0 ? await connectUnlessOffline(context, chain) : undefined
  const read = new Map(rpc ? await readSymbols(rpc, unread) : [])
  const symbols = known.map((token) => [token, tokens.get(token)?.symbol ?? read.get(token) ?? ''] as const)
  return new Wording(chain, address, await readLabels(storage, chain), tokens, undefined, undefined, symbols)
}
