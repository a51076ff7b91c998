import { bind, declare } from '../../command-line/declare.js'
import {
  acceptRisk,
  account,
  chainId,
  failOn,
  integer,
  keystore,
  name,
  onChain,
  optionalChainId,
  output,
  PROPOSAL_OPTIONS,
  SENDING_OPTIONS,
} from '../../command-line/parameters.js'
import { CREATABLE_VERSIONS } from '../../safe/versions.js'

const address = (about: string) => ({ about, kind: 'address', required: true, askedLater: true }) as const
const threshold = integer('How many owners must sign afterwards; by default as many as now')

export const create = declare({
  name: 'account create',
  summary: 'Work out the address of a new Safe, and save it',
  details: 'The same owners in the same order, threshold, version and salt give the same address on every machine.',
  options: {
    chainId,
    owners: {
      about: 'Addresses or names, as a comma list or a JSON array',
      value: 'list',
      required: true,
      askedLater: true,
    },
    threshold: {
      about: 'How many owners must sign',
      value: 'n',
      kind: 'integer',
      required: true,
      askedLater: true,
    },
    name,
    safeVersion: { about: 'The version (1.4.1 if left out)', value: 'version', choices: CREATABLE_VERSIONS },
    saltNonce: integer('Picks the address; by default the first unused from 0'),
    multichain: { about: 'Create it as Safe{Wallet} does, with one address for Ethereum and other chains' },
    noDeploy: { about: 'Do not offer to deploy it' },
    keystore,
  },
  examples: ['account create --chain-id sandbox --owners sandbox-alice,sandbox-bob --threshold 2 --name team'],
})

export const deploy = declare({
  name: 'account deploy',
  summary: 'Deploy a created Safe; any funded wallet can',
  args: { account },
  options: { skipConfirmation: { about: 'The same as --yes' }, ...SENDING_OPTIONS, acceptRisk, keystore },
})

export const addChain = declare({
  name: 'account add-chain',
  summary: 'Save a Safe at the same address on another chain, for account deploy',
  details: 'The copy has the owners and threshold that the Safe was created with, whatever they are today.',
  args: { account: { ...account, ask: 'Which Safe, on a chain that has it?' } },
  options: {
    chainId: { ...chainId, about: 'The chain to add: its id or short name', ask: 'Which chain is to be added?' },
    creationTx: { about: 'The transaction that created the Safe, if it is not found', value: 'hash', kind: 'hex' },
    name: { about: "A name for the copy; by default the Safe's, with the chain's", value: 'name', kind: 'name' },
    acceptRisk,
  },
  examples: ['account add-chain treasury --chain-id base'],
})

export const open = declare({
  name: 'account open',
  summary: 'Save a Safe that already exists',
  args: {
    address: {
      about: 'The Safe: eth:0x…, a Safe{Wallet} link, or an address with --chain-id',
      required: true,
      askedLater: true,
    },
  },
  options: { name, chainId: optionalChainId },
})

const list = declare({ name: 'account list', summary: 'List the saved Safes' })

export const info = declare({
  name: 'account info',
  summary: "Show a Safe's owners and settings, as the chain has them",
  args: { account },
})

export const audit = declare({
  name: 'account audit',
  summary: "Show who can move a Safe's funds, and how to revoke that",
  details:
    'It reads owners, modules, approvals and past delegatecalls from the chain. What it cannot read is a warning.',
  args: { account },
  options: { failOn },
})

export const remove = declare({
  name: 'account remove',
  summary: 'Forget a saved Safe; nothing changes on chain',
  args: { account },
})

export const addOwner = declare({
  name: 'account add-owner',
  summary: 'Make a transaction that adds an owner',
  args: { account, owner: address('The new owner') },
  options: { threshold, ...PROPOSAL_OPTIONS },
})

export const removeOwner = declare({
  name: 'account remove-owner',
  summary: 'Make a transaction that removes an owner',
  args: { account, owner: address('The owner to remove') },
  options: { threshold, ...PROPOSAL_OPTIONS },
})

export const swapOwner = declare({
  name: 'account swap-owner',
  summary: 'Make a transaction that replaces an owner',
  args: { account, oldOwner: address('The owner to remove'), newOwner: address('The new owner') },
  options: PROPOSAL_OPTIONS,
})

export const changeThreshold = declare({
  name: 'account change-threshold',
  summary: 'Make a transaction that changes how many owners must sign',
  args: { account },
  options: {
    threshold: { ...threshold, about: 'How many owners must sign', required: true, askedLater: true },
    ...PROPOSAL_OPTIONS,
  },
})

export const balances = declare({
  name: 'account balances',
  summary: "Show a Safe's coin, and the tokens that you name or it has sent",
  args: { account },
  options: {
    token: {
      about: 'A token to show from now on: an address, a name or a listed symbol',
      value: 'token',
      kind: 'address',
      repeat: true,
    },
    noDiscover: { about: 'Do not ask the Transaction Service which tokens it holds' },
    forget: { about: 'A token to stop showing', value: 'token', kind: 'address', repeat: true },
  },
})

export const history = declare({
  name: 'account history',
  summary: "Show a Safe's past, as the Transaction Service tells it",
  args: { account },
  options: {
    limit: integer('Only the newest so many'),
    csv: { about: 'Print a CSV with a row for each transfer' },
    output,
  },
})

export const find = declare({
  name: 'account find',
  summary: "Find an owner's Safes through the Transaction Service, and check each on chain",
  args: { owner: { about: 'The owner; by default the active wallet', kind: 'address' } },
  options: { chainId },
})

export const enableModule = declare({
  name: 'account enable-module',
  summary: 'Make a transaction that enables a module',
  args: { account, module: address('The module') },
  options: PROPOSAL_OPTIONS,
})

export const disableModule = declare({
  ...enableModule,
  name: 'account disable-module',
  summary: 'Make a transaction that disables a module',
})

export const setGuard = declare({
  name: 'account set-guard',
  summary: 'Make a transaction that sets or removes a guard',
  args: { account, guard: address('The guard, or none') },
  options: { module: { about: 'Set the guard on modules, from Safe 1.5.0' }, ...PROPOSAL_OPTIONS },
})

export const setFallbackHandler = declare({
  name: 'account set-fallback-handler',
  summary: 'Make a transaction that sets the fallback handler',
  args: { account, handler: address('The handler, official or none') },
  options: PROPOSAL_OPTIONS,
})

export const upgrade = declare({
  name: 'account upgrade',
  summary: "Make a transaction that upgrades a Safe, through Safe's migration contract",
  args: { account },
  options: {
    safeVersion: { about: 'The version to reach; by default the next', value: 'version', choices: ['1.4.1', '1.5.0'] },
    ...PROPOSAL_OPTIONS,
  },
})

export const accountCommands = [
  onChain(bind(create, () => import('./create.js'))),
  onChain(bind(deploy, () => import('./deploy.js'))),
  // It reads two chains, and --rpc-url serves one.
  bind(addChain, () => import('./add-chain.js')),
  onChain(bind(open, () => import('./open.js'))),
  onChain(bind(list, () => import('./list.js'))),
  onChain(bind(info, () => import('./info.js'))),
  onChain(bind(audit, () => import('./audit.js'))),
  onChain(bind(balances, () => import('./balances.js'))),
  onChain(bind(history, () => import('./history.js'))),
  onChain(bind(find, () => import('./find.js'))),
  bind(remove, () => import('./remove.js')),
  onChain(bind(addOwner, () => import('./add-owner.js'))),
  onChain(bind(removeOwner, () => import('./remove-owner.js'))),
  onChain(bind(swapOwner, () => import('./swap-owner.js'))),
  onChain(bind(changeThreshold, () => import('./change-threshold.js'))),
  onChain(bind(enableModule, () => import('./enable-module.js'))),
  onChain(bind(disableModule, () => import('./disable-module.js'))),
  onChain(bind(setGuard, () => import('./set-guard.js'))),
  onChain(bind(setFallbackHandler, () => import('./set-fallback-handler.js'))),
  onChain(bind(upgrade, () => import('./upgrade.js'))),
]
