import { bind, declare } from '../../command-line/declare.js'
import { name, optionalChainId, output } from '../../command-line/parameters.js'

const chainId = { ...optionalChainId, about: 'Only on this chain; by default on all' } as const

export const add = declare({
  name: 'contact add',
  summary: 'Give an address a name',
  details: 'The name then stands for the address in commands, and labels it in reviews.',
  localOnly: true,
  options: {
    name,
    address: { about: 'The address', value: 'address', kind: 'address', required: true, askedLater: true },
    chainId,
  },
})

export const list = declare({ name: 'contact list', summary: 'List the contacts', options: { chainId } })

export const remove = declare({
  name: 'contact remove',
  summary: 'Forget a contact',
  localOnly: true,
  args: { contact: { about: 'Its name or address', kind: 'address' } },
  options: {
    name: { about: 'The contact, by its name', value: 'name' },
    address: { about: 'The contact, by its address', value: 'address' },
    chainId,
  },
})

export const importContacts = declare({
  name: 'contact import',
  summary: 'Add the contacts of a Safe{Wallet} address book',
  localOnly: true,
  args: {
    file: { about: 'A CSV with address, name and chainId', kind: 'file', required: true, ask: 'Path of the file' },
  },
  options: { encoding: { about: 'The code page of a file that is not Unicode, such as windows-1251', value: 'name' } },
})

export const exportContacts = declare({
  name: 'contact export',
  summary: 'Print the contacts as a Safe{Wallet} address book',
  options: { output },
})

export const contactCommands = [
  bind(add, () => import('./add.js')),
  bind(list, () => import('./list.js')),
  bind(remove, () => import('./remove.js')),
  bind(importContacts, () => import('./import.js')),
  bind(exportContacts, () => import('./export.js')),
]
