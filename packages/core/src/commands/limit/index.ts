import { bind, declare } from '../../command-line/declare.js'
import {
  acceptRisk,
  account,
  FIELD_OPTIONS,
  keystore,
  onChain,
  PROPOSAL_OPTIONS,
  SENDING_OPTIONS,
} from '../../command-line/parameters.js'

const to = (about: string) => ({ ...FIELD_OPTIONS.to, about, askedLater: true }) as const
const token = (otherwise: string) =>
  ({
    about: `The token's address, name or listed symbol; by default ${otherwise}`,
    value: 'token',
    kind: 'address',
  }) as const
const amount = { about: 'Whole tokens, as in 1.5', value: 'amount', required: true, askedLater: true } as const
const module = {
  about: 'The allowance module, by its version or address, if there are several',
  value: 'module',
} as const

export const list = declare({
  name: 'limit list',
  summary: 'List who may take what from a Safe with no signature',
  args: { account },
})

export const set = declare({
  name: 'limit set',
  summary: 'Make a transaction that lets someone take an amount with no signature',
  details: "It enables Safe's allowance module if need be, and replaces their limit for that token.",
  args: { account },
  options: {
    to: to('Who may take it: an address, a contact or an ENS name'),
    amount,
    token: token('the coin'),
    every: {
      about: 'When it is renewed: day, week, month (30 days), or as in 12h, up to 45 days; by default never',
      value: 'period',
    },
    keepSpent: { about: 'Count what is already spent against the new limit' },
    module,
    ...PROPOSAL_OPTIONS,
  },
  examples: ['limit set team --to payroll --amount 500 --token USDC --every day'],
})

export const remove = declare({
  name: 'limit remove',
  summary: "Make a transaction that ends someone's spending limits",
  args: { account },
  options: { to: to('Whose limit: an address, a contact or an ENS name'), token: token('all'), ...PROPOSAL_OPTIONS },
})

export const spend = declare({
  name: 'limit spend',
  summary: "Pay from a Safe now, out of your wallet's spending limit",
  details: 'A payment is made once, however often this is run. To repeat one, give it a new --reference.',
  args: { account },
  options: {
    to: to('The recipient: an address, a contact or an ENS name'),
    amount,
    token: token('the coin'),
    reference: { about: 'Any text that tells this payment from a like one, as in march', value: 'text' },
    ...{ module, acceptRisk, keystore },
    ...SENDING_OPTIONS,
  },
  examples: ['limit spend team --to carol --amount 120 --token USDC --reference invoice-17'],
})

export const limitCommands = [
  onChain(bind(list, () => import('./list.js'))),
  onChain(bind(set, () => import('./set.js'))),
  onChain(bind(remove, () => import('./remove.js'))),
  onChain(bind(spend, () => import('./spend.js'))),
]
