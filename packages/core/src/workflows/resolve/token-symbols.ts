import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { sameName } from '../../formats/values.js'
import { connectUnlessOffline } from '../../network/connect.js'
import { readSymbols } from '../../network/tokens.js'
import { foldSymbol } from '../../review/symbols.js'
import { loadTokenList, type TokenList } from '../../review/token-list.js'
import { readAddressBook } from '../../store/address-book.js'
import { readKnownTokens } from '../../store/known-addresses.js'
import type { Account } from './accounts.js'
import type { AddressResolver } from './addresses.js'

const HINT = "Give the token's address, or name it with `safe contact add`."

/** An address, a name of the user's own, the coin's symbol and an ENS name are never read as a token's symbol. */
async function mayBeSymbol({ storage }: Context, { chain }: Account, text: string): Promise<boolean> {
  if (/^0x[0-9a-f]{8}|:|\.eth$/i.test(text) || sameName(chain.currency, text)) return false
  return !(await readAddressBook(storage, chain)).some(({ name }) => sameName(name, text))
}

/** The lists are incomplete, and the Safe may use another token of that name. Only the chain can tell. */
async function unlistedTokensCalled(
  context: Context,
  { chain, address }: Account,
  list: TokenList,
  symbol: string,
): Promise<Address[]> {
  const own = await readKnownTokens(context.storage, { chainId: chain.chainId, safe: address })
  const unlisted = own.filter((token) => !list.at(token))
  const rpc = unlisted.length > 0 ? await connectUnlessOffline(context, chain) : undefined
  const symbols = rpc ? await readSymbols(rpc, unlisted) : []
  return symbols.filter(([, other]) => foldSymbol(other) === foldSymbol(symbol)).map(([token]) => token)
}

/** Reads a token as `resolve` reads any address, or else by a symbol that can mean only one listed token. */
export async function resolveToken(
  context: Context,
  account: Account,
  resolve: AddressResolver,
  given: string,
  what: string,
): Promise<Address> {
  const [text, { chain }] = [given.trim(), account]
  if (!(await mayBeSymbol(context, account, text))) return resolve(given, what)
  const list = await loadTokenList(chain.chainId)
  const listed = list?.called(text) ?? []
  const [token] = listed
  if (!list || !token) {
    if ((await import('../../network/ens.js')).isEnsName(text)) return resolve(given, what)
    const unknown = `${what} is not an address or a known name: ${quote(text)}.`
    throw badInput(`${unknown} No listed token on ${chain.name} has that symbol.`, HINT)
  }

  const unlisted = await unlistedTokensCalled(context, account, list, text)
  const candidates = [
    ...listed.map(({ address, symbol }) => `${address} (${symbol})`),
    ...unlisted.map((address) => `${address} (unlisted, and used by this Safe)`),
    ...(token.tier === 'reused' ? ['a token that the lists lack'] : []),
  ]
  if (candidates.length > 1)
    throw badInput(`${what} is ${quote(text)}, which on ${chain.name} may mean ${candidates.join(' or ')}.`, HINT)
  if (token.tier === 'single')
    context.ui.warn(
      `${token.symbol} is taken to be ${token.address}, which only one token list has. Other tokens may have that symbol, so check the address.`,
    )
  return token.address
}
