import { bind, declare } from '../../command-line/declare.js'

const chain = { about: "The chain's id or short name", kind: 'chain' } as const
const key = {
  about: 'The name of a setting; `safe config show` lists them',
  required: true,
  kind: 'setting',
  ask: 'Which setting?',
} as const

const chainOptions = {
  name: { about: "The chain's name", value: 'name', kind: 'name' },
  shortName: { about: 'The prefix of its addresses, as eth is in eth:0x…', value: 'prefix', kind: 'short-name' },
  rpcUrl: {
    about: 'A JSON-RPC endpoint; several are tried in order',
    value: 'url',
    kind: 'url',
    repeat: true,
    secret: true,
  },
  witnessUrl: {
    about: "Another operator's RPC, to confirm what the first says",
    value: 'url',
    kind: 'url',
    repeat: true,
    secret: true,
  },
  currency: { about: 'The symbol of its coin', value: 'symbol', kind: 'name' },
  explorer: { about: 'Its block explorer', value: 'url', kind: 'url' },
  serviceUrl: { about: 'Its Safe Transaction Service', value: 'url', kind: 'url', secret: true },
  contract: {
    about: 'A Safe contract at an address that is not official',
    value: 'version:role=address',
    repeat: true,
  },
} as const

export const init = declare({
  name: 'config init',
  summary: 'Set up API keys and chains',
  localOnly: true,
  options: {
    safeApiKey: { about: 'Key for the Transaction Service', value: 'key', secret: true },
    etherscanApiKey: { about: 'Key for ABI look-ups on Etherscan', value: 'key', secret: true },
    resetChains: { about: 'Put the built-in chains back as they came' },
  },
})

const show = declare({ name: 'config show', summary: 'Show the settings, with secrets masked' })

export const get = declare({ name: 'config get', summary: 'Print one setting, masked if it is secret', args: { key } })

export const set = declare({
  name: 'config set',
  summary: 'Change one setting',
  localOnly: true,
  args: { key, value: { about: 'The new value; "" restores the default', secret: true } },
  examples: ['config set timeout 30'],
})

const chainsList = declare({ name: 'config chains list', summary: 'List the chains' })

export const chainsAdd = declare({
  name: 'config chains add',
  summary: "Add a chain, or replace all of a known one's settings",
  localOnly: true,
  options: {
    chainId: { about: "The chain's id", value: 'id', kind: 'chain-id', required: true, ask: 'Chain id' },
    ...chainOptions,
    name: { ...chainOptions.name, required: true, ask: 'Name' },
    shortName: { ...chainOptions.shortName, required: true, ask: 'Short name, as eth is in eth:0x…' },
    rpcUrl: { ...chainOptions.rpcUrl, required: true, ask: 'RPC URL (hidden, in case it holds a key)' },
    currency: { ...chainOptions.currency, ask: 'Currency', fallback: 'ETH' },
    explorer: { ...chainOptions.explorer, ask: 'Block explorer (optional)' },
    serviceUrl: { ...chainOptions.serviceUrl, ask: 'Transaction Service URL (optional)' },
  },
  examples: ['config chains add --chain-id 31337 --name Local --short-name local --rpc-url http://127.0.0.1:8545'],
})

export const chainsEdit = declare({
  name: 'config chains edit',
  summary: "Change some of a chain's settings",
  details: 'An empty value clears the witnesses, the explorer, the service or a named contract.',
  localOnly: true,
  args: { chain },
  options: { chainId: { about: 'The chain, in place of the argument', value: 'id', kind: 'chain' }, ...chainOptions },
  examples: ['config chains edit eth --rpc-url http://127.0.0.1:8545'],
})

export const chainsRemove = declare({
  name: 'config chains remove',
  summary: 'Remove a chain; its Safes and transactions stay',
  localOnly: true,
  args: { chain },
  options: { chainId: chainsEdit.options.chainId },
})

export const configCommands = [
  bind(init, () => import('./init.js')),
  bind(show, () => import('./show.js')),
  bind(get, () => import('./get.js')),
  bind(set, () => import('./set.js')),
  bind(chainsList, () => import('./chains-list.js')),
  bind(chainsAdd, () => import('./chains-add.js')),
  bind(chainsEdit, () => import('./chains-edit.js')),
  bind(chainsRemove, () => import('./chains-remove.js')),
]
