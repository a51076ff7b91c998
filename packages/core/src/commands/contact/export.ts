import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { writeAddressBookCsv } from '../../formats/address-book.js'
import { contactsRecord } from '../../store/contacts.js'
import { listSafes } from '../../store/safes.js'
import { isSandbox } from '../../store/sandbox.js'
import { harmless } from '../../view/harmless.js'
import type { exportContacts } from './index.js'

export const run: Run<typeof exportContacts> = async (context, input) => {
  const contacts = (await contactsRecord.read(context.storage)).contacts.map((contact) => ({
    ...contact,
    name: harmless(contact.name),
  }))
  const inUse = (await listSafes(context.storage)).filter((safe) => !isSandbox(safe)).map(({ chainId }) => chainId)
  const csv = writeAddressBookCsv(contacts, inUse.length > 0 ? [...new Set(inUse)] : ['1'])
  return deliverText(context, csv, input.output, 'Contacts exported', { contacts, csv })
}
