import type { Address } from 'viem'
import type { Run } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { addressesIn } from '../../formats/service.js'
import { connect } from '../../network/connect.js'
import { ServiceClient } from '../../network/service-client.js'
import { readHolding, readTokens } from '../../network/tokens.js'
import { tokenLines } from '../../review/view/tokens.js'
import { changeList, listKey, readList } from '../../store/address-lists.js'
import { isSandbox, SANDBOX_TOKEN } from '../../store/sandbox.js'
import { formatAmount } from '../../view/amounts.js'
import { type Account, accountFields, resolveAccount } from '../../workflows/resolve/accounts.js'
import { addressResolver } from '../../workflows/resolve/addresses.js'
import { assetOf, wordingFor } from '../../workflows/resolve/assets.js'
import { formatBalance } from '../../workflows/resolve/coin.js'
import { resolveToken } from '../../workflows/resolve/token-symbols.js'
import type { balances } from './index.js'

const MOST_DISCOVERED = 200

/** Only the tokens' addresses are taken from the service. Amounts are read from the chain. */
async function discover(context: Context, { chain, address }: Account): Promise<Address[]> {
  if (!chain.serviceUrl) return []
  try {
    const service = await ServiceClient.open(context, chain)
    const items = await service.listWithProgress(`/v2/safes/${address}/balances/?exclude_spam=true&limit=200`)
    if (items.length > MOST_DISCOVERED + 1)
      context.ui.warn(`Only the first ${MOST_DISCOVERED} tokens that the service lists are shown.`)
    return addressesIn(items, 'tokenAddress').slice(0, MOST_DISCOVERED)
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    context.ui.warn(`${error.message} The Safe may hold tokens that are not shown.`)
    return []
  }
}

export const run: Run<typeof balances> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address } = account
  const resolve = await addressResolver(context, chain)
  const named = await Promise.all(input.token.map((text) => resolveToken(context, account, resolve, text, '--token')))
  const dropped = await Promise.all(
    input.forget.map((text) => resolveToken(context, account, resolve, text, '--forget')),
  )
  const key = listKey('tokens', { chainId: chain.chainId, safe: address })
  const rpc = await connect(context, chain)
  const listed = [
    ...(isSandbox(chain) ? [SANDBOX_TOKEN] : []),
    ...(await readList(context.storage, key)),
    ...named,
    ...(input.noDiscover ? [] : await discover(context, account)),
  ]
  const addresses = [...new Set(listed)].filter((token) => !dropped.includes(token))
  const [claims, coin, held] = await context.ui.progress(`Reading ${chain.name}`, () =>
    Promise.all([
      readTokens(rpc, addresses),
      readHolding(rpc, { standard: 'coin' }, address),
      Promise.all(addresses.map((token) => readHolding(rpc, { standard: 'erc20', token }, address))),
    ]),
  )
  for (const token of named) assetOf(token, undefined, claims.get(token))
  await changeList(context.storage, key, named, dropped)
  if (context.options.rpcChainId && named.length + dropped.length > 0)
    context.ui.warn('With --rpc-url, --token and --forget hold for this command only.')

  const words = await wordingFor(context, account, claims)
  const entry = (
    token: string | null,
    balance: bigint | undefined,
    { symbol, decimals }: { symbol?: string; decimals?: number } = {},
  ) => ({
    ...{ token, symbol, decimals, balance: balance ?? null },
    amount:
      balance === undefined || decimals === undefined ? null : formatAmount(balance, decimals).replaceAll(',', ''),
  })
  return {
    message: 'Balances retrieved',
    data: {
      ...accountFields(account),
      balances: [
        entry(null, coin, { symbol: chain.currency, decimals: 18 }),
        ...addresses.map((token, index) => entry(token, held[index], claims.get(token))),
      ],
    },
    view: [
      formatBalance(coin ?? 0n, chain),
      ...addresses.map((token, index) =>
        held[index] === undefined
          ? `${token} does not give a balance`
          : words.amount({ standard: 'erc20', token }, held[index]),
      ),
      ...(addresses.length > 0 ? ['', ...tokenLines(words)] : []),
    ],
  }
}
