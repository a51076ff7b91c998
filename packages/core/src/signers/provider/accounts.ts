import { type Address, getAddress } from 'viem'
import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import { looksLikeAddress } from '../../formats/values.js'
import type { WalletReply } from '../../ports/extensions.js'
import { ask, type Provider } from './provider.js'
import { CODES, cannotDo, codeOf, resultOf, unreadable } from './replies.js'

const MOST_LISTED = 10

function accountsIn(provider: Provider, reply: WalletReply): Address[] {
  const result = resultOf(provider, reply, 'list its accounts')
  if (!Array.isArray(result) || !result.every((each) => typeof each === 'string' && looksLikeAddress(each)))
    throw unreadable(provider, 'a list of accounts')
  return [...new Set(result.map((address: string) => getAddress(address.toLowerCase())))]
}

export const listed = (accounts: readonly Address[]): string[] => [
  ...accounts.slice(0, MOST_LISTED).map((address) => `It offers ${address}`),
  ...(accounts.length > MOST_LISTED ? [`and ${accounts.length - MOST_LISTED} more`] : []),
]

/** The accounts that the wallet lets us use: at least one, and `wanted` among them. It may ask its user first. */
export async function requestAccounts(context: Context, provider: Provider, wanted?: Address): Promise<Address[]> {
  const { label } = provider
  const granted = await ask(context, provider, 'eth_accounts')
  // Some wallets answer a stranger with an error, and not with an empty list.
  let accounts = codeOf(granted) === CODES.unauthorized ? [] : accountsIn(provider, granted)
  if (wanted ? !accounts.includes(wanted) : accounts.length === 0) {
    if (accounts.length === 0) context.ui.alert([`Unlock ${label}, and let it connect.`])
    const requested = await ask(context, provider, 'eth_requestAccounts')
    if (!cannotDo(requested)) accounts = accountsIn(provider, requested)
  }
  if (accounts.length === 0)
    throw walletError(`No account is unlocked in ${label}.`, 'Unlock it, and run the command again.')
  if (wanted && !accounts.includes(wanted)) {
    throw walletError(
      `${wanted} is not the account in use in ${label}.`,
      'Select that account in the wallet, and connect it to this site. Then run the command again.',
      listed(accounts),
    )
  }
  return accounts
}
