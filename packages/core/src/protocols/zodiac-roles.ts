import { type Address, type Hex, hexToString } from 'viem'
import type { Action } from './actions.js'
import { fn, type MeaningContext, type Protocol } from './define.js'
import { type Phrase, phrase } from './phrase.js'
import { grants, ofFamily, revokes } from './powers.js'
import { MODULE_CALL } from './safe.js'
import { every } from './time.js'
import { throughModifier } from './zodiac.js'

/** A number in Roles 1. In Roles 2 a key, which is usually a short name padded with zeros. */
type Role = bigint | Hex

interface Scope {
  role: Role
  target: Address
  selector?: Hex
}

const [MAY_SEND, MAY_DELEGATECALL] = [1n, 2n]
const V1_FUNCTION = 'uint16 role, address target, bytes4 selector'
const V2_FUNCTION = 'bytes32 role, address target, bytes4 selector'

function nameOf(key: Role): string {
  if (typeof key === 'bigint') return `${key}`
  const text = hexToString(key).replace(/\0+$/, '')
  return /^[\w-]+$/.test(text) ? `"${text}"` : key
}

const functionsOf = ({ target, selector }: Scope): Phrase =>
  phrase`${selector ? `the function ${selector}` : 'EVERY function'} of ${target}`

function allows(scope: Scope & { options: bigint }, { to }: MeaningContext, terms = ''): Action[] {
  const sends = scope.options & MAY_SEND ? ', and send coin' : ''
  const who = phrase`Let the role ${nameOf(scope.role)} of ${to}`
  if (!(scope.options & MAY_DELEGATECALL))
    return grants('module', [...who, ' call ', ...functionsOf(scope), `${terms} as the Safe${sends}`], scope.target)
  const harm = `${terms}${sends}. That code runs as the Safe, and can take every asset and change every owner`
  return grants('delegatecall', [...who, ' DELEGATECALL ', ...functionsOf(scope), harm], scope.target)
}

const allowed = { actions: (scope: Scope & { options: bigint }, call: MeaningContext) => allows(scope, call) }

const allowedOnTerms = {
  actions: (scope: Scope & { options: bigint }, call: MeaningContext) =>
    allows(scope, call, ', on conditions that are not read here,'),
}

const revoked = {
  actions: (scope: Scope, { to }: MeaningContext) =>
    revokes([...phrase`Take from the role ${nameOf(scope.role)} of ${to} its right to `, ...functionsOf(scope)]),
}

/** Functions that were allowed earlier come back with it. */
const scopedTarget = {
  actions: ({ role, target }: Scope, { to }: MeaningContext) =>
    grants(
      'module',
      phrase`Let the role ${nameOf(role)} of ${to} call those functions of ${target} that are allowed one by one`,
      target,
    ),
}

const newConditions = {
  actions: (scope: Scope, { to }: MeaningContext) =>
    grants('module', [
      ...phrase`Change the conditions on which the role ${nameOf(scope.role)} of ${to} may call `,
      ...functionsOf(scope),
    ]),
}

const assigned = {
  actions({ member, roles, memberOf }: { member: Address; roles: Role[]; memberOf: boolean[] }, call: MeaningContext) {
    const changes = roles.flatMap((role, index) =>
      memberOf[index]
        ? grants(
            'module',
            phrase`Give ${member} the role ${nameOf(role)} of ${call.to}, to act as the Safe with no signature`,
            member,
          )
        : revokes(phrase`Take the role ${nameOf(role)} of ${call.to} from ${member}`),
    )
    // Roles lists every member as a module of its own, which gives no power beyond the roles.
    const listing: Action = { kind: 'module', safe: call.to, module: member, enabled: true }
    return changes.map((change) => ({ ...change, implies: call.module?.family === 'roles' ? [listing] : [] }))
  },
}

const defaultRole = {
  actions: ({ member, role }: { member: Address; role: Role }, { to }: MeaningContext) =>
    grants('module', phrase`Make ${nameOf(role)} the default role of ${member} at ${to}`, member),
}

const unpacksBatches = (roles: Address, unpacker: Address): Action[] =>
  grants('module', phrase`Have ${roles} rely on ${unpacker} for which calls a batch holds`, unpacker)

const executed = { inner: throughModifier }

/** Roles 1 and 2: members act as the Safe, within what their roles allow. */
export const zodiacRoles: Protocol = {
  functions: ofFamily('roles', 'a Zodiac Roles modifier', [
    fn('assignRoles(address member, bytes32[] roles, bool[] memberOf)', assigned),
    fn('setDefaultRole(address member, bytes32 role)', defaultRole),
    fn('allowTarget(bytes32 role, address target, uint8 options)', allowed),
    fn('scopeTarget(bytes32 role, address target)', scopedTarget),
    fn('revokeTarget(bytes32 role, address target)', revoked),
    fn(`allowFunction(${V2_FUNCTION}, uint8 options)`, allowed),
    fn(`scopeFunction(${V2_FUNCTION}, (uint8, uint8, uint8, bytes)[] conditions, uint8 options)`, allowedOnTerms),
    fn(`revokeFunction(${V2_FUNCTION})`, revoked),
    fn('setAllowance(bytes32 key, uint128 balance, uint128 maxRefill, uint128 refill, uint64 period, uint64 start)', {
      actions({ key, balance, refill, period }, { to }) {
        const refills = refill > 0n && period > 0n ? `, and ${refill} more ${every(period)}` : ''
        const sentence = phrase`Set the allowance ${nameOf(key)} of ${to} to ${balance} base units${refills}`
        return balance === 0n && refills === '' ? revokes(sentence) : grants('module', sentence)
      },
    }),
    fn('setTransactionUnwrapper(address target, bytes4 selector, address adapter)', {
      actions: ({ adapter }, { to }) => unpacksBatches(to, adapter),
    }),
    fn(`execTransactionWithRole(${MODULE_CALL}, bytes32 role, bool shouldRevert)`, executed),
    fn(`execTransactionWithRoleReturnData(${MODULE_CALL}, bytes32 role, bool shouldRevert)`, executed),

    fn('assignRoles(address member, uint16[] roles, bool[] memberOf)', assigned),
    fn('setDefaultRole(address member, uint16 role)', defaultRole),
    fn('allowTarget(uint16 role, address target, uint8 options)', allowed),
    fn('scopeTarget(uint16 role, address target)', scopedTarget),
    fn('revokeTarget(uint16 role, address target)', revoked),
    fn(`scopeAllowFunction(${V1_FUNCTION}, uint8 options)`, allowed),
    fn(
      `scopeFunction(${V1_FUNCTION}, bool[] isScoped, uint8[] types, uint8[] comparisons, bytes[] values, uint8 options)`,
      allowedOnTerms,
    ),
    fn(`scopeFunctionExecutionOptions(${V1_FUNCTION}, uint8 options)`, allowedOnTerms),
    fn(`scopeParameter(${V1_FUNCTION}, uint256 index, uint8 kind, uint8 comparison, bytes value)`, newConditions),
    fn(`scopeParameterAsOneOf(${V1_FUNCTION}, uint256 index, uint8 kind, bytes[] values)`, newConditions),
    fn(`unscopeParameter(${V1_FUNCTION}, uint8 index)`, newConditions),
    fn(`scopeRevokeFunction(${V1_FUNCTION})`, revoked),
    fn('setMultisend(address multisend)', { actions: ({ multisend }, { to }) => unpacksBatches(to, multisend) }),
    fn(`execTransactionWithRole(${MODULE_CALL}, uint16 role, bool shouldRevert)`, executed),
    fn(`execTransactionWithRoleReturnData(${MODULE_CALL}, uint16 role, bool shouldRevert)`, executed),

    fn(`execTransactionFromModule(${MODULE_CALL})`, { ...executed, on: ['roles'] }),
    fn(`execTransactionFromModuleReturnData(${MODULE_CALL})`, { ...executed, on: ['roles'] }),
  ]),
}
