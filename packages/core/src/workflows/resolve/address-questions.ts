import type { Address } from 'viem'
import type { Context } from '../../context.js'
import type { Choice } from '../../ports/prompts.js'
import { loadTokenList } from '../../review/token-list.js'
import { readAddressBook, readLabels } from '../../store/address-book.js'
import type { Chain } from '../../store/chains.js'
import { readKnownTokens } from '../../store/known-addresses.js'
import type { Question } from '../../view/questions.js'
import type { Account } from './accounts.js'

// A suggestion fills in the address itself, since two entries may share a name.

/** Offers the user's own wallets, Safes and contacts on this chain. */
export const anyAddress = (
  { storage }: Context,
  chain: Chain,
  message: string,
  except: readonly Address[] = [],
): Question => ({
  message,
  suggest: async () =>
    (await readAddressBook(storage, chain))
      .filter(({ address }) => !except.includes(address))
      .map(({ name, address }) => ({ value: address, label: name })),
})

/** Offers these addresses, as the owners or the modules of a Safe are. */
export const oneOfAddresses = (
  { storage }: Context,
  chain: Chain,
  message: string,
  addresses: readonly Address[],
): Question => ({
  message,
  async suggest() {
    const labels = await readLabels(storage, chain)
    return addresses.map((address) => ({ value: address, label: labels.get(address) ?? address }))
  },
})

/** The coin, and the tokens that the Safe uses. No name comes from the token itself, which could call itself anything. */
export async function tokenSuggestions({ storage }: Context, { chain, address: safe }: Account): Promise<Choice[]> {
  const [tokens, labels, list] = await Promise.all([
    readKnownTokens(storage, { chainId: chain.chainId, safe }),
    readLabels(storage, chain),
    loadTokenList(chain.chainId),
  ])
  const nameOf = (token: Address): string => {
    const listed = list?.at(token)
    return labels.get(token) ?? (listed?.tier === 'well-known' ? listed.symbol : token)
  }
  return [
    { value: chain.currency, label: chain.currency },
    ...[...new Set(tokens)].map((token) => ({ value: token, label: nameOf(token) })),
  ]
}
