import type { Command, Parameters } from './declare.js'

export const integer = (about: string, value = 'n') => ({ about, value, kind: 'integer' }) as const

export const file = (about: string, value = 'file') => ({ about, value, kind: 'file' }) as const

export const GLOBAL_OPTIONS = {
  json: { about: 'Print one JSON value, and ask nothing' },
  quiet: { about: 'Print only warnings and errors, and ask nothing' },
  yes: { about: 'Skip confirmations', short: 'y' },
  offline: { about: 'Make no network request' },
  noColor: { about: 'Use no colour' },
  noPager: { about: 'Print a long review all at once' },
  wallet: { about: 'Sign or send with this wallet', value: 'name|address', kind: 'wallet' },
  ledgerMode: {
    about: 'Send a Ledger the two hashes, as by default, or every field',
    value: 'mode',
    choices: ['hashed', 'full'],
  },
  passwordFile: file("Read the wallet's password from a file", 'path'),
  password: { about: "The wallet's password, where other programs can see it", value: 'text', secret: true },
} as const satisfies Parameters

export const keystore = file('Sign with a geth or Foundry keystore, without importing it')

const rpcUrl = {
  about: 'Use this RPC in place of the configured ones; the chain need not be configured',
  value: 'url',
  kind: 'url',
  secret: true,
} as const

/** Gives `--rpc-url` to a command that reads a chain. */
export const onChain = (command: Command): Command => ({ ...command, options: { ...command.options, rpcUrl } })

/** Declared by the commands that they apply to, and read from `context.options` as the global ones are. */
export const ONE_OFF_OPTIONS = { keystore, rpcUrl } as const satisfies Parameters

export const account = {
  about: 'The Safe: eth:0x…, a saved name or address, or a Safe{Wallet} link',
  kind: 'account',
  required: true,
  ask: 'Which Safe?',
} as const

export const anyAccount = { about: 'One Safe; by default all', kind: 'account' } as const

export const storedTransaction = {
  about: 'A safeTxHash, or the start of one',
  kind: 'transaction',
  required: true,
  ask: 'Which transaction?',
} as const

export const anyTransaction = {
  ...storedTransaction,
  about: 'A safeTxHash or its start, a file, a link, or - for piped input',
} as const

/** Taken by every command that reads a transaction from a file. A transaction that contradicts them is refused. */
export const FILE_SAFE_OPTIONS = {
  account: { about: 'The Safe, for a file that does not name it or its chain', value: 'safe', kind: 'account' },
  safeVersion: { about: "The Safe's version, where it cannot be read offline", value: 'version' },
} as const satisfies Parameters

export const chainId = {
  about: "The chain's id or short name",
  value: 'chain',
  kind: 'chain',
  required: true,
  ask: 'Which chain?',
} as const

export const optionalChainId = { about: "The chain's id or short name", value: 'chain', kind: 'chain' } as const

export const output = { about: 'Write to this file', value: 'file', kind: 'file', short: 'o' } as const

export const name = {
  about: 'A name to know it by',
  value: 'name',
  kind: 'name',
  required: true,
  askedLater: true,
} as const

export const walletName = {
  about: name.about,
  value: 'name',
  kind: 'wallet-name',
  required: true,
  ask: 'Name for the wallet',
} as const

export const NONCE_OPTIONS = {
  nonce: integer('The nonce; by default the next after those queued here and at the service'),
} as const satisfies Parameters

/** Taken by every command that makes a transaction. */
export const PROPOSAL_OPTIONS = {
  ...NONCE_OPTIONS,
  draft: { about: "Add to the Safe's draft, and make no transaction" },
} as const satisfies Parameters

export const FIELD_OPTIONS = {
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
  ...NONCE_OPTIONS,
  safeTxGas: { about: 'Gas for the call; above 0, a failed call still uses the nonce', value: 'gas', fallback: '0' },
  baseGas: { about: 'Further gas to refund', value: 'gas', fallback: '0' },
  gasPrice: { about: 'The price at which the Safe refunds gas', value: 'price', fallback: '0' },
  gasToken: { about: 'The token of the refund', value: 'address', kind: 'address' },
  refundReceiver: { about: 'Who gets the refund', value: 'address', kind: 'address' },
} as const

/** Taken by every command that sends an Ethereum transaction. */
export const SENDING_OPTIONS = {
  speedUp: { about: 'Replace an earlier attempt that is still waiting, with a higher fee' },
} as const satisfies Parameters

export const descriptor = {
  ...file('An ERC-7730 descriptor to describe with; it lifts no finding'),
  repeat: true,
} as const

export const REVIEW_OPTIONS = {
  raw: { about: 'Show every field, every call and the execTransaction calldata' },
  abi: { about: 'An ABI, or a Foundry or Hardhat artifact, to decode with', value: 'file', kind: 'file', repeat: true },
  descriptor,
  noAbiLookup: { about: 'Ask neither Sourcify nor Etherscan' },
} as const satisfies Parameters

export const failOn = {
  about: 'Exit with 11 on a finding of this level or above',
  value: 'level',
  choices: ['warning', 'danger'],
} as const

export const acceptRisk = {
  about: 'Accept dangers by their codes, with commas between',
  value: 'code',
  repeat: true,
} as const

/** Taken by every command that signs, approves or executes a transaction. */
export const ACTING_OPTIONS = { ...REVIEW_OPTIONS, acceptRisk, keystore } as const satisfies Parameters

/** Taken by the commands that add an owner's signature. */
export const SIGNATURE_OPTIONS = {
  signature: {
    about: "Add a signature that was made elsewhere: hex, a QR wallet's ur: text or its picture, or - for piped input",
    value: 'signature',
  },
  signer: {
    about: 'Whose --signature it must be; needed offline if no owners are known',
    value: 'address',
    kind: 'address',
  },
} as const satisfies Parameters

/** Name a Safe for the commands that compute hashes with no network or store. */
export const DOMAIN_OPTIONS = {
  chainId: { about: "The chain's id", value: 'id', kind: 'chain-id', required: true, ask: 'Chain id' },
  safe: {
    about: "The Safe's address",
    value: 'address',
    kind: 'bare-address',
    required: true,
    ask: "The Safe's address",
  },
  safeVersion: {
    about: "The Safe's version",
    value: 'version',
    kind: 'safe-version',
    required: true,
    ask: "The Safe's version, as in 1.4.1",
  },
} as const satisfies Parameters
