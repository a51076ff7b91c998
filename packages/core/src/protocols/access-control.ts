import type { Address, Hex } from 'viem'
import type { Action } from './actions.js'
import { fn, type MeaningContext, type Protocol } from './define.js'
import { phrase } from './phrase.js'

const gives = (what: string, contract: Address, holder: Address): Action[] => [
  { kind: 'control', holder, sentence: phrase`Give ${what} of ${contract} to ${holder}` },
]

const ends = (what: string, contract: Address): Action[] => [
  { kind: 'control', sentence: phrase`End ${what} of ${contract}` },
]

const nameOf = (role: Hex): string => (/^0x0+$/.test(role) ? 'the admin role' : `the role ${role}`)

const newOwner = {
  actions: (args: { newOwner: Address }, call: MeaningContext) => gives('ownership', call.to, args.newOwner),
}
const newAdmin = {
  actions: (args: { newAdmin: Address }, call: MeaningContext) => gives('the admin role', call.to, args.newAdmin),
}
const lostRole = {
  actions: ({ role, account }: { role: Hex; account: Address }, call: MeaningContext) =>
    ends(`${nameOf(role)}, held by ${account},`, call.to),
}

/** Ownable, AccessControl, and the admins of proxies and timelocks. */
export const accessControl: Protocol = {
  functions: [
    fn('transferOwnership(address newOwner)', newOwner),
    fn('setOwner(address newOwner)', newOwner),
    fn('acceptOwnership()', { actions: (_, call) => gives('ownership', call.to, call.from) }),
    fn('renounceOwnership()', { actions: (_, call) => ends('ownership', call.to) }),
    fn('grantRole(bytes32 role, address account)', {
      actions: ({ role, account }, call) => gives(nameOf(role), call.to, account),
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
  errors: [
    'OwnableUnauthorizedAccount(address account)',
    'AccessControlUnauthorizedAccount(address account, bytes32 role)',
  ],
}
