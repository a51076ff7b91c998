import { bind, declare } from '../declare.js'
import {
  ACTING_OPTIONS,
  account,
  anyTransaction,
  DOMAIN_OPTIONS,
  output,
  PROPOSAL_OPTIONS,
  REVIEW_OPTIONS,
  SENDING_OPTIONS,
  storedTransaction,
} from '../parameters.js'

const safeVersion = { about: "The Safe's version, where it cannot be read offline", value: 'version' } as const

const FIELDS = {
  to: { about: 'The address to call', value: 'address', kind: 'address', required: true, ask: 'To' },
  value: {
    about: 'Coin to send: wei, or with a unit as in 1.5ether',
    value: 'amount',
    kind: 'value',
    fallback: '0',
    ask: 'Value, as in 1.5ether (no unit means wei)',
  },
  data: { about: 'Calldata in hex', value: 'hex', kind: 'hex', fallback: '0x', ask: 'Data' },
  operation: { about: '0 or call; 1 or delegatecall', value: 'operation', fallback: 'call' },
  ...PROPOSAL_OPTIONS,
  safeTxGas: { about: 'Gas for the call; above 0, a failed call still uses the nonce', value: 'gas', fallback: '0' },
  baseGas: { about: 'Further gas to refund', value: 'gas', fallback: '0' },
  gasPrice: { about: 'The price at which the Safe refunds gas', value: 'price', fallback: '0' },
  gasToken: { about: 'The token of the refund', value: 'address', kind: 'address' },
  refundReceiver: { about: 'Who gets the refund', value: 'address', kind: 'address' },
} as const

export const create = declare({
  name: 'tx create',
  summary: 'Make a transaction from its raw fields',
  args: { account },
  options: { ...FIELDS, safeVersion },
  examples: ['tx create team --to sandbox-dave --value 1.5ether'],
})

export const reject = declare({
  name: 'tx reject',
  summary: "Make an empty transaction that uses up another's nonce",
  args: { tx: { ...storedTransaction, about: 'A safeTxHash or the start of one; with --nonce, a Safe' } },
  options: { nonce: { about: 'The nonce to use up', value: 'n', kind: 'integer' } },
})

export const hash = declare({
  name: 'tx hash',
  summary: "Compute a transaction's hashes from its fields alone",
  details: 'It uses no network and nothing stored.',
  options: {
    ...DOMAIN_OPTIONS,
    ...FIELDS,
    nonce: { about: 'The nonce', value: 'n', kind: 'integer', required: true, ask: 'Nonce' },
  },
})

export const list = declare({
  name: 'tx list',
  summary: 'List the stored transactions',
  args: { account: { ...account, required: false, ask: undefined } },
})

export const status = declare({
  name: 'tx status',
  summary: 'Show who has signed, and what became of a transaction',
  args: { tx: anyTransaction },
})

const as = {
  about: 'Act for this Safe, which is an owner, through an approval of its own',
  value: 'safe',
  kind: 'account',
} as const

export const review = declare({
  name: 'tx review',
  summary: 'Show what a transaction really does',
  details: 'It exits with 0 whatever it finds, unless --fail-on is given.',
  args: { tx: anyTransaction },
  options: {
    ...REVIEW_OPTIONS,
    failOn: {
      about: 'Exit with 11 on a finding of this level or above',
      value: 'level',
      choices: ['warning', 'danger'],
    },
  },
})

export const sign = declare({
  name: 'tx sign',
  summary: 'Review a transaction and sign it',
  args: { tx: anyTransaction },
  options: { ...ACTING_OPTIONS, as },
})

export const approve = declare({
  name: 'tx approve',
  summary: 'Review a transaction and approve it on chain',
  details: 'An approval costs gas, needs no sharing, and cannot be taken back.',
  args: { tx: anyTransaction },
  options: { ...ACTING_OPTIONS, as, ...SENDING_OPTIONS },
})

export const execute = declare({
  name: 'tx execute',
  alias: 'exec',
  summary: 'Review a transaction and execute it',
  details: 'Any funded wallet can send it. A sender who is an owner counts as a signature.',
  args: { tx: anyTransaction },
  options: { ...ACTING_OPTIONS, ...SENDING_OPTIONS },
})

export const remove = declare({
  name: 'tx remove',
  summary: 'Forget a transaction; its signatures stay valid',
  args: { tx: storedTransaction },
})

export const exportTransaction = declare({
  name: 'tx export',
  summary: 'Print a transaction and its signatures, for a co-signer',
  args: { tx: anyTransaction },
  options: { output },
})

export const importTransaction = declare({
  name: 'tx import',
  summary: 'Check exports, store them and merge their signatures',
  args: { source: { about: 'A file, the JSON itself, or - for piped input', kind: 'file', repeat: true } },
  options: {},
})

export const txCommands = [
  bind(create, () => import('./create.js')),
  bind(reject, () => import('./reject.js')),
  bind(hash, () => import('./hash.js')),
  bind(list, () => import('./list.js')),
  bind(status, () => import('./status.js')),
  bind(review, () => import('./review.js')),
  bind(sign, () => import('./sign.js')),
  bind(approve, () => import('./approve.js')),
  bind(execute, () => import('./execute.js')),
  bind(remove, () => import('./remove.js')),
  bind(exportTransaction, () => import('./export.js')),
  bind(importTransaction, () => import('./import.js')),
]
