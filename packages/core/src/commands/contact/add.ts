import type { Run } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { badInput, hasCode, quote } from '../../errors.js'
import { parseAddress, parseChainId, parseName, sameName } from '../../formats/values.js'
import { readAddressBook } from '../../store/address-book.js'
import { getChain, listChains, matchChain } from '../../store/chains.js'
import { contactsRecord } from '../../store/contacts.js'
import { done } from '../../view/layout.js'
import { askUntilValid, givenOrAsked } from '../../view/questions.js'
import { splitPrefix } from '../../workflows/resolve/accounts.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { add } from './index.js'

async function readTarget(context: Context, text: string, what: string, given: string | undefined) {
  const { storage } = context
  const named = given ?? splitPrefix(text).prefix
  // A contact may be for a chain that is not configured here.
  const isForeign = named !== undefined && /^\d+$/.test(named) && !matchChain(await listChains(storage), named)
  const chain = named === undefined || isForeign ? undefined : await getChain(storage, named)
  const chainId = isForeign ? parseChainId(named, '--chain-id') : chain?.chainId
  return { address: chain ? await resolveAddress(context, chain, text, what) : parseAddress(text, what), chainId }
}

export const run: Run<typeof add> = async (context, input) => {
  const { storage, ui } = context
  const wanted = await givenOrAsked(ui, input.name, '--name', { message: 'Name' }, parseName)
  const { address, chainId } = await givenOrAsked(
    ui,
    input.address,
    '--address',
    { message: 'Address' },
    (text, what) => readTarget(context, text, what, input.chainId),
  )
  // Whether a name is free depends on the address and its chain.
  const book = await readAddressBook(storage, chainId ? { chainId } : undefined)
  function freeName(name: string): string {
    const holder = book.find((entry) => sameName(entry.name, name) && entry.address !== address)
    if (!holder) return name
    throw badInput(`${quote(name)} already names ${holder.address}.`, 'Choose another name, or remove that one first.')
  }
  const name = await Promise.resolve(wanted)
    .then(freeName)
    .catch((error: unknown) => {
      if (input.name !== undefined || !hasCode(error, 'bad-input')) throw error
      ui.warn(`${error.message} ${error.hint}`)
      return askUntilValid(ui, { message: 'Name' }, (text, what) => freeName(parseName(text, what)))
    })
  const contact = { name, address, chainId }
  await contactsRecord.update(storage, ({ contacts }) => ({
    contacts: [...contacts.filter((other) => other.address !== address || other.chainId !== chainId), contact],
  }))
  return { message: 'Contact saved', data: contact, view: [done(`${name} is ${address}`)] }
}
