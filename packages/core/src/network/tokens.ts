import { type Address, decodeAbiParameters, type Hex, hexToString, parseAbi } from 'viem'
import { unlessThrows } from '../errors.js'
import type { Asset } from '../safe/transfers.js'
import { call, getCoinBalance, view } from './eth.js'
import type { Rpc } from './rpc.js'
import { unlessRefused } from './rpc-errors.js'

const MOST_DECIMALS = 77n
const MOST_SYMBOLS = 200
const INTERFACES = { erc1155: '0xd9b67a26', erc721: '0x80ac58cd' } as const

const tokenAbi = parseAbi([
  'function decimals() view returns (uint256)',
  'function supportsInterface(bytes4 id) view returns (bool)',
  'function balanceOf(address owner) view returns (uint256)',
  'function ownerOf(uint256 id) view returns (address)',
])

/** How a token compares with the built-in token lists. */
interface TokenListing {
  /**
   * `true`: the lists have this address and, online, the chain agrees with their decimals.
   * `false`: they do not have it and the chain was not asked, so nothing is known of it.
   */
  listed?: boolean
  /** The lists' symbol for it, unless it now calls itself something else. */
  listedSymbol?: string
  /** The lists' decimals, only if the chain gives others. */
  listedDecimals?: number
  /** Another listed token with its symbol. */
  namesake?: Address
  /** A well-known token whose symbol it takes, though no list calls it so. */
  imitates?: Address
  /** A listed token whose address starts and ends like this unlisted one's. */
  resembles?: { address: Address; symbol: string }
}

/** What a token says of itself, for which nothing vouches. Offline, it is what the lists say. */
export interface TokenClaims extends TokenListing {
  symbol?: string
  decimals?: number
  nft?: keyof typeof INTERFACES
}

function symbolIn(data: Hex): string | undefined {
  // Some early tokens return bytes32.
  if (data.length === 66) return hexToString(data).replaceAll('\0', '')
  return unlessThrows(() => decodeAbiParameters([{ type: 'string' }], data)[0])
}

async function readSymbol(rpc: Rpc, token: Address): Promise<string | undefined> {
  const reply = await call(rpc, { to: token, data: '0x95d89b41' }).catch(unlessRefused)
  return (reply?.ok && symbolIn(reply.data)?.slice(0, 200)) || undefined
}

/** Of the first so many tokens, those that have one. */
export async function readSymbols(rpc: Rpc, tokens: readonly Address[]): Promise<[Address, string][]> {
  const asked = [...new Set(tokens)].slice(0, MOST_SYMBOLS)
  const symbols = await Promise.all(asked.map((token) => readSymbol(rpc, token)))
  return asked.flatMap((token, index): [Address, string][] => (symbols[index] ? [[token, symbols[index]]] : []))
}

export async function readToken(rpc: Rpc, token: Address): Promise<TokenClaims> {
  const target = { to: token, abi: tokenAbi }
  const [symbol, decimals, is1155, is721] = await Promise.all([
    readSymbol(rpc, token),
    view(rpc, target, 'decimals').catch(unlessRefused),
    view(rpc, target, 'supportsInterface', [INTERFACES.erc1155]).catch(unlessRefused),
    view(rpc, target, 'supportsInterface', [INTERFACES.erc721]).catch(unlessRefused),
  ])
  return {
    symbol,
    decimals: decimals !== undefined && decimals <= MOST_DECIMALS ? Number(decimals) : undefined,
    nft: is1155 ? 'erc1155' : is721 ? 'erc721' : undefined,
  }
}

export async function readTokens(rpc: Rpc, tokens: Iterable<Address>): Promise<Map<Address, TokenClaims>> {
  return new Map(
    await Promise.all([...new Set(tokens)].map(async (token) => [token, await readToken(rpc, token)] as const)),
  )
}

const multiTokenAbi = parseAbi(['function balanceOf(address owner, uint256 id) view returns (uint256)'])

/** `undefined` if the token does not say. */
export async function readHolding(rpc: Rpc, asset: Asset, owner: Address): Promise<bigint | undefined> {
  if (asset.standard === 'coin') return getCoinBalance(rpc, owner)
  const to = asset.token
  if (asset.standard === 'erc20') return view(rpc, { to, abi: tokenAbi }, 'balanceOf', [owner])
  if (asset.standard === 'erc1155') return view(rpc, { to, abi: multiTokenAbi }, 'balanceOf', [owner, asset.id])
  return BigInt((await view(rpc, { to, abi: tokenAbi }, 'ownerOf', [asset.id])) === owner)
}
