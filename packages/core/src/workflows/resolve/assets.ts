import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { assertOnline, connectUnlessOffline, connectWitnessed, isOffline } from '../../network/connect.js'
import { readSymbols, readToken, type TokenClaims } from '../../network/tokens.js'
import { claimsOffline, compareWithList } from '../../review/listed-claims.js'
import { loadTokenList } from '../../review/token-list.js'
import { Wording } from '../../review/wording.js'
import type { Asset } from '../../safe/transfers.js'
import { readLabels } from '../../store/address-book.js'
import type { Chain } from '../../store/chains.js'
import { readKnownTokens } from '../../store/known-addresses.js'
import type { Account } from './accounts.js'

const disagreement = (token: Address, { decimals, listedDecimals }: TokenClaims): string =>
  `The RPC gives the token ${token} ${decimals} decimals, and the token lists give it ${listedDecimals}.`

/**
 * What a new payment in a token rests on. Wrong decimals would change the amount, and an offline review would repeat
 * the mistake. So only a well-known token's are taken from the lists, and the chain must not contradict them.
 */
export async function readTokenToPay(context: Context, chain: Chain, token: Address): Promise<TokenClaims> {
  const list = await loadTokenList(chain.chainId)
  if (list && (await isOffline(context))) {
    if (list.at(token)?.tier === 'well-known') return claimsOffline(list, token)
    await assertOnline(context, `the RPC for ${chain.name}, to read the decimals of ${token}`)
  }
  const read = await readToken(await connectWitnessed(context, chain), token)
  const claims = list ? compareWithList(list, token, read) : read
  if (claims.listedDecimals === undefined) return claims
  throw badInput(disagreement(token, claims), 'Try another RPC, or give the amount in base units with `safe tx call`.')
}

/** What the lists say of tokens that cannot be asked, for showing their amounts. */
export async function listedTokens(chain: Chain, tokens: readonly Address[]): Promise<Map<Address, TokenClaims>> {
  const list = tokens.length > 0 ? await loadTokenList(chain.chainId) : undefined
  return new Map(list ? tokens.map((token) => [token, claimsOffline(list, token)]) : [])
}

/** What a token turns out to be, and the decimals of its amounts. They never come from the user. */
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

async function comparedWithLists(
  context: Context,
  chain: Chain,
  tokens: ReadonlyMap<Address, TokenClaims>,
): Promise<ReadonlyMap<Address, TokenClaims>> {
  const list = tokens.size > 0 ? await loadTokenList(chain.chainId) : undefined
  if (!list) return tokens
  const compared = new Map([...tokens].map(([token, claims]) => [token, compareWithList(list, token, claims)]))
  for (const [token, claims] of compared)
    if (claims.listedDecimals !== undefined) context.ui.warn(`${disagreement(token, claims)} Its amounts may be wrong.`)
  return compared
}

/** Consults the token lists and the Safe's own tokens too, so that no other token goes by one of their symbols. */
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
  const compared = await comparedWithLists(context, chain, tokens)
  return new Wording(chain, address, await readLabels(storage, chain), compared, undefined, undefined, symbols)
}
