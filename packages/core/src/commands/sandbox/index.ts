import { bind, declare } from '../../command-line/declare.js'

export const fund = declare({
  name: 'sandbox fund',
  summary: 'Give an address coins and test tokens on the sandbox',
  args: {
    address: {
      about: 'An address, or the name of a Safe or wallet',
      kind: 'address',
      required: true,
      askedLater: true,
    },
  },
  options: {
    amount: { about: 'Whole coins to add', value: 'amount', fallback: '10' },
    tokens: { about: 'Whole TEST tokens to add; the token is named sandbox-token', value: 'amount', fallback: '1000' },
  },
})

const reset = declare({
  name: 'sandbox reset',
  summary: 'Empty the sandbox, and forget its Safes and transactions',
})

const demo = declare({ name: 'demo', summary: 'Watch a Safe go from creation to a payment, on the sandbox' })

export const sandboxCommands = [
  bind(fund, () => import('./fund.js')),
  bind(reset, () => import('./reset.js')),
  bind(demo, () => import('./demo.js')),
]
