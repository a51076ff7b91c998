import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, hasCode } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { FileErrors } from '../../formats/csv.js'
import { kindOfTable } from '../../formats/file-kind.js'
import { isPaymentList, readPaymentList } from '../../formats/payment-list.js'
import { type Payout, readPayouts } from '../../formats/payouts.js'
import { parseUint, sameName } from '../../formats/values.js'
import type { TokenClaims } from '../../network/tokens.js'
import type { Call } from '../../safe/transaction.js'
import { transferCall } from '../../safe/transfers.js'
import { plural } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import type { Account } from '../resolve/accounts.js'
import { type AddressResolver, proposalResolver } from '../resolve/addresses.js'
import { assertSendable, assetOf, readTokenToPay } from '../resolve/assets.js'
import { resolveToken } from '../resolve/token-symbols.js'
import { claimCheck, namesCoin } from './check-claims.js'

/** CSV Airdrop sends this one zero byte with an ERC-1155, and the same file should give the same hash. */
const AIRDROP_NOTE = '0x00'

/** The asset that `--token` names. It is never guessed, so the question has no default. */
function chooseAsset(
  context: Context,
  account: Account,
  resolve: AddressResolver,
  given: string | undefined,
  source: string,
): Promise<{ token?: Address }> {
  const { currency } = account.chain
  async function read(text: string, what: string): Promise<{ token?: Address }> {
    if (sameName('native', text) || sameName(currency, text)) return {}
    const token = await resolveToken(context, account, resolve, text, what)
    // One error for the flag, and not one for each row.
    const claims = await readTokenToPay(context, account.chain, token)
    if (!claims.nft) assetOf(token, undefined, claims)
    return { token }
  }
  const hint = `${source} does not say what it pays. Give a token's address, or --token native for ${currency}.`
  const question = { message: `What does the list pay? A token, or native for ${currency}` }
  return givenOrAsked(context.ui, given, '--token', question, read, hint)
}

export async function payoutCalls(
  context: Context,
  account: Account,
  text: string,
  source: string,
  { roundDown, token: givenToken }: { roundDown: boolean; token?: string },
): Promise<{ calls: Call[]; warnings: string[] }> {
  const errors = new FileErrors(source, 'Row')
  const isList = kindOfTable(text) === undefined && isPaymentList(text)
  const payouts = (isList ? readPaymentList : readPayouts)(text, source, errors)
  const [resolve, check] = await Promise.all([proposalResolver(context, account.chain), claimCheck(context, account)])
  const needsToken = givenToken !== undefined || payouts.some(({ tokenFlag }) => tokenFlag === 'required')
  const chosen = needsToken ? await chooseAsset(context, account, resolve, givenToken, source) : undefined
  const tokens = new Map<string, Promise<[Address, TokenClaims]>>()
  const rounded: number[] = []

  async function lookUp(token: string): Promise<[Address, TokenClaims]> {
    const address = await resolve(token, 'The token_address')
    return [address, await readTokenToPay(context, account.chain, address)]
  }

  /** A "token" column may give the coin's symbol. A name of the user's own comes first. */
  async function meansCoin({ kind, token = '' }: Payout): Promise<boolean> {
    if (kind !== undefined || token.startsWith('0x') || !namesCoin(token, account.chain)) return false
    return resolve(token, 'The token_address').then(
      () => false,
      (error: unknown) => hasCode(error, 'bad-input'),
    )
  }

  async function callFor(payout: Payout): Promise<Call> {
    const { row, receiver, amount = '1', id, claims } = payout
    // A row for another chain would otherwise fail on its token, which says less.
    const ofChain = claims.filter(({ about }) => about === 'chain')
    await check(ofChain, {})
    const own = (await meansCoin(payout)) ? undefined : payout.token
    const token = payout.tokenFlag === 'checked' ? own : chosen?.token
    if (token && !tokens.has(token)) tokens.set(token, lookUp(token))
    const [to, [address, tokenClaims] = []] = await Promise.all([
      resolve(receiver, 'The receiver'),
      token === undefined ? undefined : tokens.get(token),
    ])
    if (chosen && givenToken !== undefined && address !== chosen.token)
      throw badInput(
        `It pays ${address ?? account.chain.currency}, which is not what --token names.`,
        'Leave out --token.',
      )
    const { asset, decimals } = assetOf(address, id === undefined ? undefined : parseUint(id, 'The id'), tokenClaims)
    const rounds = roundDown && id === undefined
    const hint = id === undefined ? 'Correct it, or add --round-down.' : undefined
    const units = parseAmount(amount, decimals, 'The amount', rounds ? () => rounded.push(row) : hint)
    await check(claims, { asset, symbol: tokenClaims?.symbol, decimals, receiver: to, amount: units })
    assertSendable(asset, units)
    return transferCall(asset, account.address, to, units, AIRDROP_NOTE)
  }

  const results = await Promise.all(
    payouts.map((payout) => callFor(payout).catch((error: unknown) => errors.add(payout.row, error))),
  )
  errors.assertNone()
  const calls = results.filter((call) => call !== undefined)

  const warnings =
    rounded.length > 0
      ? [`${plural(rounded.length, 'amount was', 'amounts were')} rounded down, first in row ${Math.min(...rounded)}.`]
      : []
  const firstRows = new Map<string, number>()
  for (const [index, { to, value, data }] of calls.entries()) {
    const [key, row] = [`${to} ${value} ${data}`, payouts[index]?.row ?? 0]
    if (firstRows.has(key)) warnings.push(`Row ${row} repeats row ${firstRows.get(key)}, and both are paid.`)
    else firstRows.set(key, row)
  }
  return { calls, warnings }
}
