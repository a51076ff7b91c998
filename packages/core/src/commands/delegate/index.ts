import { bind, declare } from '../../command-line/declare.js'
import { account, keystore, onChain } from '../../command-line/parameters.js'

const address = {
  about: 'The delegate',
  value: 'address',
  kind: 'address',
  required: true,
  ask: "The delegate's address",
} as const

export const add = declare({
  name: 'delegate add',
  summary: 'Let an address propose transactions at the service, in your name',
  details: "A delegate's signature never counts on chain.",
  args: { account },
  options: {
    address,
    label: { about: 'A label that the service shows, of up to 50 characters', value: 'text', fallback: 'delegate' },
    expires: { about: 'When it ends, as in 2030-01-31', value: 'date' },
    keystore,
  },
})

export const list = declare({
  name: 'delegate list',
  summary: "List a Safe's delegates, as the service has them",
  args: { account },
})

export const remove = declare({
  name: 'delegate remove',
  summary: 'End a delegation, as its owner or as the delegate',
  args: { account },
  options: { address: { ...address, askedLater: true }, keystore },
})

export const delegateCommands = [
  onChain(bind(add, () => import('./add.js'))),
  onChain(bind(list, () => import('./list.js'))),
  onChain(bind(remove, () => import('./remove.js'))),
]
