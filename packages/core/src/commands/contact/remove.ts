import type { Run } from '../../command-line/declare.js'
import { badInput, quote } from '../../errors.js'
import { sameName } from '../../formats/values.js'
import { getChain } from '../../store/chains.js'
import { type Contact, contactsRecord } from '../../store/contacts.js'
import { plural } from '../../view/layout.js'
import { givenOrAsked } from '../../view/questions.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async ({ storage, ui }, input) => {
  const chainId = input.chainId === undefined ? undefined : (await getChain(storage, input.chainId)).chainId
  const isOnChain = (contact: Contact): boolean => !chainId || contact.chainId === chainId
  const suggest = async () =>
    (await contactsRecord.read(storage)).contacts.filter(isOnChain).map(({ name }) => ({ value: name, label: name }))
  async function removeMatching(wanted: string): Promise<Contact[]> {
    const matches = (contact: Contact): boolean =>
      (sameName(contact.name, wanted) || sameName(contact.address, wanted)) && isOnChain(contact)
    let removed: Contact[] = []
    await contactsRecord.update(storage, ({ contacts }) => {
      removed = contacts.filter(matches)
      if (removed.length === 0) throw badInput(`There is no contact ${quote(wanted)}.`, 'See `safe contact list`.')
      return { contacts: contacts.filter((contact) => !matches(contact)) }
    })
    return removed
  }
  const given = input.contact ?? input.name ?? input.address
  const question = { message: 'Name or address of the contact', suggest }
  const removed = await givenOrAsked(ui, given, '<contact>', question, removeMatching, 'Give its name or address.')
  return { message: `${plural(removed.length, 'contact')} removed`, data: { removed } }
}
