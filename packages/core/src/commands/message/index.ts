import { bind, declare } from '../../command-line/declare.js'
import {
  acceptRisk,
  account,
  anyAccount,
  DOMAIN_OPTIONS,
  descriptor,
  file,
  keystore,
  onChain,
  output,
  PROPOSAL_OPTIONS,
  SIGNATURE_OPTIONS,
} from '../../command-line/parameters.js'

const CONTENT = {
  text: { about: 'The message, as text', value: 'text' },
  file: file('A file whose text is the message, to the last line break'),
  typedData: file('A file of EIP-712 JSON'),
} as const

const safeVersion = { about: "The Safe's version, where it cannot be read offline", value: 'version' } as const

const stored = {
  about: 'A safeMessageHash or the start of one, a file, or - for piped input',
  kind: 'message',
  required: true,
  ask: 'Which message?',
} as const
const storedOrNew = { ...stored, about: `${stored.about}; with a message given by flag, a Safe` } as const

export const hash = declare({
  name: 'message hash',
  summary: "Compute a message's hashes",
  details: 'It uses no network and nothing stored.',
  options: { ...DOMAIN_OPTIONS, ...CONTENT },
})

export const create = declare({
  name: 'message create',
  summary: 'Make a message for the owners to sign',
  args: { account },
  options: { ...CONTENT, safeVersion },
  examples: ['message create team --text "Hello"'],
})

export const sign = declare({
  name: 'message sign',
  summary: 'Review a message and sign it',
  args: { message: storedOrNew },
  details: 'With --on-chain it signs nothing yet: it makes a transaction, whose review shows the message.',
  options: {
    ...CONTENT,
    ...{ descriptor, acceptRisk, keystore },
    ...SIGNATURE_OPTIONS,
    onChain: { about: 'Make a transaction that marks it as signed, which cannot be undone' },
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
  examples: ['message sign team --text "Hello" --on-chain'],
})

export const verify = declare({
  name: 'message verify',
  summary: 'Ask the Safe whether it accepts a signature, and print it',
  args: { message: storedOrNew },
  options: { ...CONTENT, signature: { about: 'The whole signature; by default, those collected here', value: 'hex' } },
})

export const list = declare({
  name: 'message list',
  summary: 'List the stored messages',
  args: { account: anyAccount },
})

export const exportMessage = declare({
  name: 'message export',
  summary: 'Print a message and its signatures, for a co-signer',
  args: { message: stored },
  options: {
    output,
    format: {
      about: 'With eip712, the typed data for another signer is written; with ur, the request for a QR wallet',
      value: 'format',
      choices: ['safe', 'eip712', 'ur'],
    },
  },
})

export const importMessage = declare({
  name: 'message import',
  summary: 'Check an exported message, store it and merge its signatures',
  args: { source: { about: 'A file, the JSON itself, or - for piped input', kind: 'file', fallback: '-' } },
})

export const push = declare({
  name: 'message push',
  summary: 'Send a message and its signatures to the Transaction Service',
  args: { message: stored },
})

export const pull = declare({
  name: 'message pull',
  summary: 'Fetch messages from the Transaction Service',
  args: { account: anyAccount },
})

export const messageCommands = [
  bind(hash, () => import('./hash.js')),
  onChain(bind(create, () => import('./create.js'))),
  onChain(bind(sign, () => import('./sign.js'))),
  onChain(bind(verify, () => import('./verify.js'))),
  bind(list, () => import('./list.js')),
  bind(exportMessage, () => import('./export.js')),
  onChain(bind(importMessage, () => import('./import.js'))),
  onChain(bind(push, () => import('./push.js'))),
  onChain(bind(pull, () => import('./pull.js'))),
]
