import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { getChain } from '../../store/chains.js'
import { contactsRecord, shareChain } from '../../store/contacts.js'
import { nextStep, table } from '../../view/layout.js'
import type { list } from './index.js'

export async function run({ storage }: Context, input: Input<typeof list>): Promise<CommandResult> {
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
