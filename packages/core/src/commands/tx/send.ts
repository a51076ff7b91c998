import { askForMissing } from '../../command-line/ask.js'
import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { parseAmount } from '../../formats/amounts.js'
import { parseUint, sameName } from '../../formats/values.js'
import { connectUnlessOffline, connectWitnessed } from '../../network/connect.js'
import { readHolding } from '../../network/tokens.js'
import { transferCall } from '../../safe/transfers.js'
import { changeList, listKey } from '../../store/address-lists.js'
import { openAccount, storeProposal } from '../../workflows/propose/propose.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { proposalResolver } from '../../workflows/resolve/addresses.js'
import { assertSendable, assetOf, readTokenToPay, wordingFor } from '../../workflows/resolve/assets.js'
import { resolveToken } from '../../workflows/resolve/token-symbols.js'
import type { send } from './index.js'

function askForAmount(context: Context): Promise<string> {
  const question = { about: 'Amount, in whole tokens, or all', required: true }
  return askForMissing(context, '--amount', 'Give it in whole tokens, or as all.', question)
}

export const run: Run<typeof send> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address: safe } = account
  const resolve = await proposalResolver(context, chain)
  const to = await resolve(input.to, '--to')
  const token =
    input.token === undefined || sameName(input.token, chain.currency)
      ? undefined
      : await resolveToken(context, account, resolve, input.token, '--token')
  const tokens = new Map(token && [[token, await readTokenToPay(context, chain, token)]])
  const id = input.tokenId === undefined ? undefined : parseUint(input.tokenId, '--token-id')
  const { asset, decimals } = assetOf(token, id, token && tokens.get(token))

  const given = input.amount ?? (asset.standard === 'erc721' ? '1' : await askForAmount(context))
  const exact = sameName(given, 'all') ? undefined : parseAmount(given, decimals, '--amount')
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
  if (asset.standard === 'erc20') await changeList(context.storage, listKey('tokens', transaction), [asset.token])
  return proposed(account, transaction, 'Transaction created successfully', { to, amount, asset }, [
    ['Does', words.action(transfer, safe)],
    ['Token', token],
  ])
}
