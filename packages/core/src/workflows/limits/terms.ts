import { type Address, maxUint96, zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { sameName } from '../../formats/values.js'
import { formatAmount } from '../../view/amounts.js'
import { askUntilValid, givenOrAsked } from '../../view/questions.js'
import type { Account } from '../resolve/accounts.js'
import { anyAddress, tokenSuggestions } from '../resolve/address-questions.js'
import { type AddressResolver, proposalResolver } from '../resolve/addresses.js'
import { assertSendable, assetOf, readTokenToPay } from '../resolve/assets.js'
import { assertCoinExists } from '../resolve/coin.js'
import { resolveToken } from '../resolve/token-symbols.js'

export interface Terms {
  to: Address
  /** The zero address for the coin. */
  token: Address
  amount: bigint
}

export const readTokenOrCoin = async (
  context: Context,
  account: Account,
  resolve: AddressResolver,
  text: string,
  what: string,
): Promise<Address> =>
  sameName(text, account.chain.currency) || sameName('native', text)
    ? zeroAddress
    : resolveToken(context, account, resolve, text, what)

/** Who, which token and how much, as given or asked for. The token is asked for only beside the address. */
export async function readTerms(
  context: Context,
  account: Account,
  input: { to?: string; token?: string; amount?: string },
  toQuestion: string,
): Promise<Terms> {
  const { ui } = context
  const { chain } = account
  const resolve = await proposalResolver(context, chain)
  const to = await givenOrAsked(
    ui,
    input.to,
    '--to',
    anyAddress(context, chain, toQuestion, [account.address]),
    resolve,
  )

  async function readToken(text: string, what: string) {
    const token = await readTokenOrCoin(context, account, resolve, text, what)
    if (token === zeroAddress) return { token, ...assetOf(undefined, undefined) }
    const claims = await readTokenToPay(context, chain, token)
    if (claims.nft && !claims.decimals)
      throw badInput(`${token} is an NFT.`, 'A limit is for the coin or an ERC-20 token.')
    return { token, ...assetOf(token, undefined, claims) }
  }
  const suggest = () => tokenSuggestions(context, account)
  const question = { message: `Token (Enter for ${chain.currency})`, fallback: chain.currency, suggest }
  const { token, asset, decimals } = await (input.token === undefined && input.to === undefined
    ? askUntilValid(ui, question, readToken)
    : readToken(input.token ?? chain.currency, '--token'))

  const amount = await givenOrAsked(
    ui,
    input.amount,
    '--amount',
    { message: 'Amount, in whole tokens' },
    (text, what) => {
      const amount = parseAmount(text, decimals, what)
      assertSendable(asset, amount)
      if (amount <= maxUint96) return amount
      throw badInput(`${what} is more than the module can count.`, `The most is ${formatAmount(maxUint96, decimals)}.`)
    },
  )
  if (token === zeroAddress) assertCoinExists(chain, { to, value: amount, data: '0x', operation: 0 })
  return { to, token, amount }
}
