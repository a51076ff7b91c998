import type { Run } from '../../command-line/declare.js'
import { badInput, quote } from '../../errors.js'
import { parseAddress, parseChainId, parseName, sameName } from '../../formats/values.js'
import { readAddressBook } from '../../store/address-book.js'
import { getChain, listChains, matchChain } from '../../store/chains.js'
import { contactsRecord } from '../../store/contacts.js'
import { done } from '../../view/layout.js'
import { splitPrefix } from '../../workflows/resolve/accounts.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { add } from './index.js'

export const run: Run<typeof add> = async (context, input) => {
  const { storage } = context
  const name = parseName(input.name, '--name')
  const named = input.chainId ?? splitPrefix(input.address).prefix
  // A contact may be for a chain that is not configured here.
  const isForeign = named !== undefined && /^\d+$/.test(named) && !matchChain(await listChains(storage), named)
  const chain = named === undefined || isForeign ? undefined : await getChain(storage, named)
  const chainId = isForeign ? parseChainId(named, '--chain-id') : chain?.chainId
  const address = chain
    ? await resolveAddress(context, chain, input.address, '--address')
    : parseAddress(input.address, '--address')
  const holder = (await readAddressBook(storage, chainId ? { chainId } : undefined)).find(
    (entry) => sameName(entry.name, name) && entry.address !== address,
  )
  if (holder)
    throw badInput(`${quote(name)} already names ${holder.address}.`, 'Choose another name, or remove that one first.')
  const contact = { name, address, chainId }
  await contactsRecord.update(storage, ({ contacts }) => ({
    contacts: [...contacts.filter((other) => other.address !== address || other.chainId !== chainId), contact],
  }))
  return { message: 'Contact saved', data: contact, view: [done(`${name} is ${address}`)] }
}
