import { type Address, type Hex, zeroAddress } from 'viem'
import type { Action } from './actions.js'
import { event, fn, type MeaningContext, type Protocol } from './define.js'
import { phrase } from './phrase.js'
import { roleName } from './role-names.js'

const endsOwnership = (contract: Address): Action[] => [
  { kind: 'control', contract, sentence: phrase`End ownership of ${contract}` },
]

const takes = (role: Hex, contract: Address, account: Address): Action[] => [
  { kind: 'control', contract, role, sentence: phrase`Take ${nameOf(role)} of ${contract} from ${account}` },
]

function gives(what: string, contract: Address, holder: Address, role?: Hex): Action[] {
  const sentence = phrase`Give ${what} of ${contract} to ${holder}`
  return [{ kind: 'control', contract, role, holder: holder === zeroAddress ? undefined : holder, sentence }]
}

const nameOf = (role: Hex): string => (/^0x0+$/.test(role) ? 'the admin role' : `the role ${roleName(role) ?? role}`)

const newOwner = {
  actions: (args: { newOwner: Address }, call: MeaningContext) => gives('ownership', call.to, args.newOwner),
}
const newAdmin = {
  actions: (args: { newAdmin: Address }, call: MeaningContext) => gives('the admin role', call.to, args.newAdmin),
}
const lostRole = {
  actions: ({ role, account }: { role: Hex; account: Address }, call: MeaningContext) => takes(role, call.to, account),
}

const ownerEvent = {
  effects: ({ to }: { to: Address }, { contract }: { contract: Address }) =>
    to === zeroAddress ? endsOwnership(contract) : gives('ownership', contract, to),
}
const adminEvent = {
  effects: ({ to }: { to: Address }, { contract }: { contract: Address }) => gives('the admin role', contract, to),
}

/** Ownable, AccessControl, and the admins of proxies and timelocks. */
export const accessControl: Protocol = {
  functions: [
    fn('transferOwnership(address newOwner)', newOwner),
    fn('setOwner(address newOwner)', newOwner),
    fn('acceptOwnership()', { actions: (_, call) => gives('ownership', call.to, call.from) }),
    fn('renounceOwnership()', { actions: (_, call) => endsOwnership(call.to) }),
    fn('grantRole(bytes32 role, address account)', {
      actions: ({ role, account }, call) => gives(nameOf(role), call.to, account, role),
    }),
    fn('revokeRole(bytes32 role, address account)', lostRole),
    fn('renounceRole(bytes32 role, address account)', lostRole),
    fn('beginDefaultAdminTransfer(address newAdmin)', newAdmin),
    fn('setPendingAdmin(address newAdmin)', newAdmin),
    fn('changeAdmin(address newAdmin)', newAdmin),
    fn('changeProxyAdmin(address proxy, address newAdmin)', {
      actions: (args) => gives('the admin role', args.proxy, args.newAdmin),
    }),
  ],
  events: [
    event('OwnershipTransferred(address indexed from, address indexed to)', ownerEvent),
    event('OwnershipTransferred(address from, address to)', ownerEvent),
    event('OwnershipTransferStarted(address indexed from, address indexed to)', ownerEvent),
    event('OwnershipTransferRequested(address indexed from, address indexed to)', ownerEvent),
    event('OwnerUpdated(address indexed from, address indexed to)', ownerEvent),
    event('OwnerChanged(address indexed from, address indexed to)', ownerEvent),
    event('OwnerChanged(address from, address to)', ownerEvent),
    event('LogSetOwner(address indexed to)', ownerEvent),
    event('AdminChanged(address indexed from, address indexed to)', adminEvent),
    event('AdminChanged(address from, address to)', adminEvent),
    event('NewPendingAdmin(address indexed to)', adminEvent),
    event('NewAdmin(address indexed to)', adminEvent),
    event('DefaultAdminTransferScheduled(address indexed to, uint48 from)', adminEvent),
    event('RoleGranted(bytes32 indexed role, address indexed account, address indexed by)', {
      effects: ({ role, account }, { contract }) => gives(nameOf(role), contract, account, role),
    }),
    event('RoleRevoked(bytes32 indexed role, address indexed account, address indexed by)', {
      effects: ({ role, account }, { contract }) => takes(role, contract, account),
    }),
  ],
  errors: [
    'OwnableUnauthorizedAccount(address account)',
    'AccessControlUnauthorizedAccount(address account, bytes32 role)',
  ],
}
