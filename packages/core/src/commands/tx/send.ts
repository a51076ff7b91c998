import type { Input, Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { parseUint, sameName } from '../../formats/values.js'
import { connectUnlessOffline, connectWitnessed } from '../../network/connect.js'
import { readHolding } from '../../network/tokens.js'
import { type Asset, transferCall } from '../../safe/transfers.js'
import { changeList, listKey } from '../../store/address-lists.js'
import { readDraft } from '../../store/drafts.js'
import { readKnownTokens } from '../../store/known-addresses.js'
import { askUntilValid, givenOrAsked } from '../../view/questions.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { type Account, resolveAccount } from '../../workflows/resolve/accounts.js'
import { anyAddress, tokenSuggestions } from '../../workflows/resolve/address-questions.js'
import { type AddressResolver, proposalResolver } from '../../workflows/resolve/addresses.js'
import { assertSendable, assetOf, readTokenToPay, wordingFor } from '../../workflows/resolve/assets.js'
import { resolveToken } from '../../workflows/resolve/token-symbols.js'
import type { send } from './index.js'

type SendInput = Input<typeof send>

/** The coin, or a token with what the chain says of it. It is asked for only beside the recipient. */
async function chooseAsset(context: Context, account: Account, resolve: AddressResolver, input: SendInput) {
  const { ui } = context
  const { chain } = account
  const givenId = input.tokenId === undefined ? undefined : parseUint(input.tokenId, '--token-id')
  const isGuided = input.to === undefined
  async function read(text: string, what: string) {
    const token = sameName(text, chain.currency) ? undefined : await resolveToken(context, account, resolve, text, what)
    const claims = token && (await readTokenToPay(context, chain, token))
    const lacksId = isGuided && givenId === undefined && claims?.nft && !claims.decimals
    const id = lacksId ? await askUntilValid(ui, { message: 'Token id' }, parseUint) : givenId
    return { token, tokens: new Map(token && claims && [[token, claims]]), ...assetOf(token, id, claims) }
  }
  if (input.token !== undefined || !isGuided) return read(input.token ?? chain.currency, '--token')
  const suggest = () => tokenSuggestions(context, account)
  return askUntilValid(ui, { message: `Token (Enter for ${chain.currency})`, fallback: chain.currency, suggest }, read)
}

/** `undefined` for all that the Safe holds. */
function chooseAmount({ ui }: Context, given: string | undefined, asset: Asset, decimals: number, unit: string) {
  function read(text: string, what: string): bigint | undefined {
    if (sameName(text, 'all')) return undefined
    const amount = parseAmount(text, decimals, what)
    assertSendable(asset, amount)
    return amount
  }
  const text = given ?? (asset.standard === 'erc721' ? '1' : undefined)
  const question = { message: `Amount, in ${unit}, or all` }
  return givenOrAsked(ui, text, '--amount', question, read, 'Give it in whole tokens, or as all.')
}

export const run: Run<typeof send> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address: safe } = account
  const resolve = await proposalResolver(context, chain)
  const notPayees =
    input.to === undefined ? await readKnownTokens(context.storage, { chainId: chain.chainId, safe }) : []
  const to = await givenOrAsked(
    context.ui,
    input.to,
    '--to',
    anyAddress(context, chain, 'To', [safe, ...notPayees]),
    resolve,
  )
  const { token, tokens, asset, decimals } = await chooseAsset(context, account, resolve, input)
  const exact = await chooseAmount(context, input.amount, asset, decimals, token ? 'whole tokens' : chain.currency)
  if (
    exact === undefined &&
    input.draft &&
    (await readDraft(context.storage, { chainId: chain.chainId, safe })).calls.length > 0
  )
    throw badInput("--amount all is today's balance, which the draft's calls may change.", 'Give the amount.')
  const needsChain = exact === undefined || (await connectUnlessOffline(context, chain)) !== undefined
  const rpc = needsChain ? await connectWitnessed(context, chain) : undefined
  const [opened, held] = await Promise.all([openAccount(context, account), rpc && readHolding(rpc, asset, safe)])
  const amount = exact ?? held
  if (!amount && exact === undefined) throw badInput('The Safe holds none of that.', 'See `safe account balances`.')
  assertSendable(asset, amount ?? 0n)

  const words = await wordingFor(context, account, tokens)
  const transfer = { kind: 'transfer', asset, from: safe, to, amount: amount ?? 0n } as const
  if (held !== undefined && held < transfer.amount)
    context.ui.warn(
      asset.standard === 'erc721'
        ? 'The Safe does not hold that NFT.'
        : `The Safe holds only ${words.amount(asset, held)}.`,
    )
  const transaction = await storeProposal(context, opened, transferCall(asset, safe, to, transfer.amount), input)
  if (asset.standard === 'erc20')
    await changeList(context.storage, listKey('tokens', { chainId: chain.chainId, safe }), [asset.token])
  return proposed(account, transaction, 'Transaction created successfully', { to, amount, asset }, [
    ['Does', words.action(transfer, safe)],
    ['Token', token],
  ])
}
