import type { Run } from '../../command-line/declare.js'
import { getChain } from '../../store/chains.js'
import { contactsRecord, shareChain } from '../../store/contacts.js'
import { nextStep, table } from '../../view/layout.js'
import type { list } from './index.js'

export const run: Run<typeof list> = async ({ storage }, input) => {
  const chain = input.chainId === undefined ? {} : await getChain(storage, input.chainId)
  const contacts = (await contactsRecord.read(storage)).contacts.filter((contact) => shareChain(contact, chain))
  const rows = contacts.map(({ name, address, chainId = 'all' }) => [name, address, chainId])
  return {
    message: 'Contacts retrieved',
    data: { contacts },
    view:
      rows.length > 0 ? table(['Name', 'Address', 'Chain'], rows) : ['There are no contacts.', nextStep('contact add')],
  }
}
