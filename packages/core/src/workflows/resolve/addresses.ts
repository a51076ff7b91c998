import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { badInput, quote } from '../../errors.js'
import { didYouMean } from '../../formats/nearest.js'
import { parseAddress, sameName } from '../../formats/values.js'
import { readAddressBook } from '../../store/address-book.js'
import { type Chain, listChains, matchChain } from '../../store/chains.js'
import { splitPrefix } from './accounts.js'

export type AddressResolver = (text: string, what: string) => Promise<Address>

type NameLookUp = 'lookUpName' | 'lookUpConfirmedName'

async function resolverWith(context: Context, chain: Chain, how: NameLookUp): Promise<AddressResolver> {
  const [book, chains] = await Promise.all([readAddressBook(context.storage, chain), listChains(context.storage)])
  const lookedUp = new Map<string, Promise<Address>>()
  return async (text, what) => {
    const { prefix, rest } = splitPrefix(text)
    if (prefix && matchChain(chains, prefix)?.chainId !== chain.chainId) {
      throw badInput(
        `${what} has the prefix ${quote(prefix)}, which is not that of ${chain.name}.`,
        'The same address may belong to someone else on another chain. Check which was meant.',
      )
    }
    if (/^0x[0-9a-f]{8}/i.test(rest) || prefix) return parseAddress(rest, what)
    const [match, another] = new Set(book.filter(({ name }) => sameName(name, rest)).map(({ address }) => address))
    if (another)
      throw badInput(`${what} is ${quote(rest)}, which names both ${match} and ${another}.`, 'Give the address.')
    if (!match && /\./.test(rest) && (await import('../../network/ens.js')).isEnsName(rest)) {
      const lookUp =
        lookedUp.get(rest) ?? import('./ens-names.js').then((names) => names[how](context, chain, rest, what))
      lookedUp.set(rest, lookUp)
      return lookUp
    }
    if (!match)
      throw badInput(
        `${what} is not an address or a known name: ${quote(text)}.`,
        `${didYouMean(
          rest,
          book.map(({ name }) => name),
        )}An address is 0x and 40 hex digits.`,
      )
    return match
  }
}

/** Reads addresses as people give them: plain, with this chain's prefix, by a name of their own, or by ENS. */
export const addressResolver = (context: Context, chain: Chain): Promise<AddressResolver> =>
  resolverWith(context, chain, 'lookUpConfirmedName')

/** The same for a new transaction, whose ENS names the witnesses confirm with its other reads, in `newProposal`. */
export const proposalResolver = (context: Context, chain: Chain): Promise<AddressResolver> =>
  resolverWith(context, chain, 'lookUpName')

export const resolveAddress = async (context: Context, chain: Chain, text: string, what: string): Promise<Address> =>
  (await addressResolver(context, chain))(text, what)
