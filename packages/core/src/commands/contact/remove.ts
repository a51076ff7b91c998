import type { Run } from '../../command-line/declare.js'
import { badInput, quote } from '../../errors.js'
import { sameName } from '../../formats/values.js'
import { getChain } from '../../store/chains.js'
import { type Contact, contactsRecord } from '../../store/contacts.js'
import { plural } from '../../view/layout.js'
import type { remove } from './index.js'

export const run: Run<typeof remove> = async ({ storage, ui }, input) => {
  const wanted =
    input.contact ??
    input.name ??
    input.address ??
    (ui.canAsk ? await ui.text({ message: 'Name or address of the contact' }) : undefined)
  if (wanted === undefined) throw badInput('<contact> is missing.', 'Give its name or address.')
  const chainId = input.chainId === undefined ? undefined : (await getChain(storage, input.chainId)).chainId
  const matches = (contact: Contact): boolean =>
    (sameName(contact.name, wanted) || sameName(contact.address, wanted)) && (!chainId || contact.chainId === chainId)
  let removed: Contact[] = []
  await contactsRecord.update(storage, ({ contacts }) => {
    removed = contacts.filter(matches)
    if (removed.length === 0) throw badInput(`There is no contact ${quote(wanted)}.`, 'See `safe contact list`.')
    return { contacts: contacts.filter((contact) => !matches(contact)) }
  })
  return { message: `${plural(removed.length, 'contact')} removed`, data: { removed } }
}
