import { bind, declare, type Parameters } from '../../command-line/declare.js'
import {
  ACTING_OPTIONS,
  account,
  anyAccount,
  anyTransaction,
  DOMAIN_OPTIONS,
  FIELD_OPTIONS,
  FILE_SAFE_OPTIONS,
  failOn,
  file,
  integer,
  keystore,
  onChain,
  output,
  PROPOSAL_OPTIONS,
  REVIEW_OPTIONS,
  SENDING_OPTIONS,
  SIGNATURE_OPTIONS,
  storedTransaction,
} from '../../command-line/parameters.js'

const { safeVersion } = FILE_SAFE_OPTIONS

const expectHash = { about: 'Exit with 11 unless the transaction has this safeTxHash', value: 'hash' } as const

export const create = declare({
  name: 'tx create',
  summary: 'Make a transaction from its raw fields',
  args: { account },
  options: {
    ...FIELD_OPTIONS,
    to: { ...FIELD_OPTIONS.to, askedLater: true },
    value: { ...FIELD_OPTIONS.value, askedLater: true },
    data: { ...FIELD_OPTIONS.data, askedLater: true },
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
  examples: ['tx create team --to sandbox-dave --value 1.5ether'],
})

export const send = declare({
  name: 'tx send',
  summary: 'Make a transaction that sends the coin, a token or an NFT',
  args: { account },
  options: {
    to: { ...FIELD_OPTIONS.to, about: 'The recipient: an address, a contact or an ENS name', askedLater: true },
    token: {
      about: "The token's address, name or listed symbol; by default the coin",
      value: 'token',
      kind: 'address',
    },
    amount: { about: 'Whole tokens, as in 1.5, or all', value: 'amount' },
    tokenId: integer('The id of an ERC-721 or ERC-1155 token', 'id'),
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
  examples: ['tx send team --to sandbox-dave --amount 25 --token sandbox-token'],
})

export const call = declare({
  name: 'tx call',
  summary: 'Make a transaction that calls a function',
  args: { account },
  options: {
    to: FIELD_OPTIONS.to,
    function: { about: 'A signature, or a name in the ABI', value: 'name|signature' },
    arg: { about: 'An argument; lists and tuples as [a, b]', value: 'value', repeat: true },
    abi: file('An ABI, or a Foundry or Hardhat artifact; by default it is looked up'),
    noAbiLookup: REVIEW_OPTIONS.noAbiLookup,
    value: { ...FIELD_OPTIONS.value, ask: undefined },
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
  examples: ['tx call team --to sandbox-token --function "approve(address,uint256)" --arg sandbox-dave --arg 5e6'],
})

export const deploy = declare({
  name: 'tx deploy',
  summary: 'Make a transaction that deploys a contract',
  details: "It goes through the CREATE2 deployer, which is then the constructor's caller.",
  args: { account },
  options: {
    bytecode: {
      ...file('A Foundry, Hardhat or solc artifact, or creation code in hex'),
      required: true,
      ask: 'Path of the artifact',
    },
    arg: { about: 'An argument of the constructor; lists and tuples as [a, b]', value: 'value', repeat: true },
    abi: file('An ABI that has the constructor, if the code comes without one'),
    salt: { about: 'A number, or 32 bytes; by default 0', value: 'salt' },
    value: { ...FIELD_OPTIONS.value, ask: undefined },
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
})

export const batch = declare({
  name: 'tx batch',
  summary: 'Make one transaction from a file of calls or payouts',
  args: {
    file: {
      about: 'Transaction Builder JSON, a payout CSV, a Disperse list or a Foundry broadcast file',
      kind: 'file',
      required: true,
      ask: 'Path of the file',
    },
    account: { ...account, required: false, ask: undefined },
  },
  options: {
    dryRun: { about: 'Show the calls and totals, and store nothing' },
    token: { about: 'What a list that names no asset pays: a token, or native', value: 'token', kind: 'address' },
    roundDown: { about: 'Drop decimals that a token does not have, rather than refuse them' },
    split: integer('Make transactions of at most this many calls, at consecutive nonces'),
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
})

export const reject = declare({
  name: 'tx reject',
  summary: "Make an empty transaction that uses up another's nonce",
  args: { tx: { ...storedTransaction, about: 'A safeTxHash or the start of one; with --nonce, a Safe' } },
  options: { nonce: integer('The nonce to use up'), ...FILE_SAFE_OPTIONS },
})

/** `tx hash` as it is without a file. */
export const hashOfFlags = declare({
  name: 'tx hash',
  summary: "Compute a transaction's hashes from its fields alone",
  options: {
    ...DOMAIN_OPTIONS,
    ...FIELD_OPTIONS,
    to: { ...FIELD_OPTIONS.to, kind: 'bare-address' },
    nonce: { about: 'The nonce', value: 'n', kind: 'integer', required: true, ask: 'Nonce' },
  },
})

const askedLater = (options: Parameters): Parameters =>
  Object.fromEntries(
    Object.entries(options).map(([key, each]) => [key, { ...each, required: false, askedLater: true }]),
  )

export const hash = declare({
  ...hashOfFlags,
  details:
    'It uses no network and nothing stored. Without a file it needs --chain-id, --safe, --safe-version, --to and --nonce.',
  args: { file: { about: 'A file that holds the fields, or - for piped input', kind: 'file' } },
  options: askedLater(hashOfFlags.options),
})

export const list = declare({
  name: 'tx list',
  summary: 'Your inbox: what needs your signature, what is ready, and what is dead',
  args: { account: anyAccount },
  options: { all: { about: 'Show every finished transaction too' } },
})

export const share = declare({
  name: 'tx share',
  summary: 'Print a link or QR code that carries a transaction and its signatures',
  args: { tx: anyTransaction },
  options: {
    qr: { about: 'Draw a QR code, or with --output write it as PNG' },
    signatureOnly: { about: 'Carry only your signatures, for someone who has the transaction' },
    output,
    ...FILE_SAFE_OPTIONS,
  },
})

export const push = declare({
  name: 'tx push',
  summary: 'Send a transaction and its signatures to the Transaction Service',
  details: 'One without signatures is proposed by the wallet, as a delegate.',
  args: { tx: anyTransaction },
  options: { ...ACTING_OPTIONS, ...FILE_SAFE_OPTIONS },
})

export const pull = declare({
  name: 'tx pull',
  summary: 'Fetch waiting transactions from the Transaction Service',
  args: { account: anyAccount },
})

export const sync = declare({
  ...pull,
  name: 'tx sync',
  summary: 'Pull, and then push the signatures that the service lacks',
  details: 'What was withdrawn from the service is not proposed again.',
})

export const watch = declare({
  name: 'tx watch',
  summary: 'Report new and ready transactions, with their findings',
  details: 'With --json it prints a line for each event.',
  args: { account: anyAccount },
  options: {
    interval: integer('Seconds between looks; by default 720 a Safe, or 60 with an API key', 'seconds'),
    once: { about: 'Look once, and end' },
    notify: {
      about: 'Also post a line to this ntfy, Slack or Discord URL; SAFE_NOTIFY_URL keeps it out of the process list',
      value: 'url',
      kind: 'url',
      secret: true,
    },
  },
})

export const status = declare({
  name: 'tx status',
  summary: 'Show who has signed, and what became of a transaction',
  args: { tx: anyTransaction },
  options: FILE_SAFE_OPTIONS,
})

const nonce = integer('Take the transaction with this nonce; the argument then names a Safe')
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
    nonce,
    expectHash,
    ...REVIEW_OPTIONS,
    failOn,
    ...FILE_SAFE_OPTIONS,
  },
})

export const sign = declare({
  name: 'tx sign',
  summary: 'Review a transaction and sign it',
  args: { tx: anyTransaction },
  options: { nonce, expectHash, ...ACTING_OPTIONS, as, ...SIGNATURE_OPTIONS, ...FILE_SAFE_OPTIONS },
})

export const approve = declare({
  name: 'tx approve',
  summary: 'Review a transaction and approve it on chain',
  details: 'An approval costs gas, needs no sharing, and cannot be taken back.',
  args: { tx: anyTransaction },
  options: { nonce, expectHash, ...ACTING_OPTIONS, as, ...SENDING_OPTIONS, ...FILE_SAFE_OPTIONS },
})

export const execute = declare({
  name: 'tx execute',
  alias: 'exec',
  summary: 'Review a transaction and execute it',
  details: 'Any funded wallet can send it. A sender who is an owner counts as a signature, except with --all.',
  args: { tx: anyTransaction },
  options: {
    nonce,
    all: { about: 'Execute in order all that are fully signed; the argument then names a Safe' },
    expectHash,
    ...ACTING_OPTIONS,
    ...SENDING_OPTIONS,
    ...FILE_SAFE_OPTIONS,
  },
})

export const remove = declare({
  name: 'tx remove',
  summary: 'Forget a transaction; its signatures stay valid',
  args: { tx: storedTransaction },
  options: {
    remote: { about: 'Delete it from the Transaction Service too, as its proposer' },
    force: { about: 'Delete its file even if that is damaged' },
    keystore,
  },
})

export const exportTransaction = declare({
  name: 'tx export',
  summary: 'Print a transaction and its signatures, for a co-signer',
  args: { tx: anyTransaction },
  options: {
    output,
    format: {
      about:
        'With builder, only the calls are written; with eip712, the typed data for another signer; with ur, the request for a QR wallet',
      value: 'format',
      choices: ['safe', 'builder', 'eip712', 'ur'],
    },
    as: { ...as, about: 'With eip712 or ur, write the approval that the owners of this owner Safe sign' },
    ...FILE_SAFE_OPTIONS,
  },
})

export const importTransaction = declare({
  name: 'tx import',
  summary: 'Check exports, store them and merge their signatures',
  args: {
    source: {
      about: 'A file, a link, a picture of a QR code, the JSON itself, or - for piped input',
      kind: 'file',
      repeat: true,
    },
  },
  details: 'A Transaction Builder file becomes one new transaction, as with `tx batch`.',
  options: {
    scan: { about: 'Read a QR code with the camera, in the page' },
    account: FILE_SAFE_OPTIONS.account,
    ...PROPOSAL_OPTIONS,
    safeVersion,
  },
})

export const txCommands = [
  onChain(bind(create, () => import('./create.js'))),
  onChain(bind(send, () => import('./send.js'))),
  onChain(bind(call, () => import('./call.js'))),
  onChain(bind(deploy, () => import('./deploy.js'))),
  onChain(bind(batch, () => import('./batch.js'))),
  onChain(bind(reject, () => import('./reject.js'))),
  bind(hash, () => import('./hash.js')),
  onChain(bind(list, () => import('./list.js'))),
  onChain(bind(status, () => import('./status.js'))),
  onChain(bind(review, () => import('./review.js'))),
  onChain(bind(sign, () => import('./sign.js'))),
  onChain(bind(approve, () => import('./approve.js'))),
  onChain(bind(execute, () => import('./execute.js'))),
  bind(remove, () => import('./remove.js')),
  onChain(bind(exportTransaction, () => import('./export.js'))),
  onChain(bind(importTransaction, () => import('./import.js'))),
  onChain(bind(share, () => import('./share.js'))),
  onChain(bind(push, () => import('./push.js'))),
  onChain(bind(pull, () => import('./pull.js'))),
  onChain(bind(sync, () => import('./sync.js'))),
  onChain(bind(watch, () => import('./watch.js'))),
]
