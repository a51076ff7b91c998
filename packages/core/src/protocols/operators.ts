import type { Address } from 'viem'
import { formatAmount } from '../view/amounts.js'
import { type Action, approval, isUnlimited } from './actions.js'
import {
  type EventDefinition,
  event,
  type FunctionDefinition,
  fn,
  type MeaningContext,
  type Protocol,
} from './define.js'
import { erc20Asset } from './erc20.js'
import { phrase } from './phrase.js'
import { grants, revokes } from './powers.js'

const SIGNATURE = 'uint8 v, bytes32 r, bytes32 s'
export const LENDS = 'withdraw and borrow against'
export const MOVES = 'move'

interface Grant {
  operator: Address
  approved: boolean
  /** By default the caller. */
  owner?: Address
}

type Parties = Pick<MeaningContext, 'from' | 'to'>

export function authorises(verb: string, { operator, approved, owner }: Grant, { to, from }: Parties): Action[] {
  if (!approved) return revokes(phrase`Stop ${operator} acting for ${owner ?? from} at ${to}`)
  return grants('operator', phrase`Let ${operator} ${verb} ALL that ${owner ?? from} has at ${to}`, operator)
}

const lender = { actions: (grant: Grant, call: MeaningContext) => authorises(LENDS, grant, call) }
const mover = { actions: (grant: Grant, call: MeaningContext) => authorises(MOVES, grant, call) }

const moverIf = (approved: boolean) => ({
  actions: ({ operator }: { operator: Address }, call: MeaningContext) =>
    authorises(MOVES, { operator, approved }, call),
})

/** The contract is the debt token, which has the decimals of what is borrowed. */
export function delegatesCredit(args: { operator: Address; amount: bigint; owner?: Address }, call: Parties): Action[] {
  const { operator, amount, owner = call.from } = args
  if (amount === 0n) return authorises(LENDS, { operator, owner, approved: false }, call)
  const sentence = isUnlimited(approval({ token: call.to, spender: operator, amount }))
    ? phrase`Let ${operator} borrow an UNLIMITED amount at ${call.to}, which ${owner} then owes`
    : phrase`Let ${operator} borrow, and leave ${owner} with a debt of up to ${{ asset: erc20Asset(call.to), amount }}`
  return grants('operator', sentence, operator)
}

const creditDelegation = { actions: delegatesCredit }

const functions: FunctionDefinition[] = [
  // Morpho
  fn('setAuthorization(address operator, bool approved)', lender),
  fn(
    `setAuthorizationWithSig((address owner, address operator, bool approved, uint256 nonce, uint256 deadline) grant, (${SIGNATURE}) signature)`,
    { actions: ({ grant }, call) => authorises(LENDS, grant, call) },
  ),
  fn('approveManager(address operator, bool approved)', lender),
  // Compound 3, Venus and Euler
  fn('allow(address operator, bool approved)', lender),
  fn(`allowBySig(address owner, address operator, bool approved, uint256 nonce, uint256 expiry, ${SIGNATURE})`, lender),
  fn('updateDelegate(address operator, bool approved)', lender),
  fn('setAccountOperator(address owner, address operator, bool approved)', lender),
  // Aave
  fn('approveDelegation(address operator, uint256 amount)', creditDelegation),
  fn(
    `delegationWithSig(address owner, address operator, uint256 amount, uint256 deadline, ${SIGNATURE})`,
    creditDelegation,
  ),
  // ERC-777
  fn('authorizeOperator(address operator)', moverIf(true)),
  fn('revokeOperator(address operator)', moverIf(false)),
  // ERC-6909 and ERC-7540
  fn('setOperator(address operator, bool approved)', mover),
  fn('approve(address spender, uint256 id, uint256 amount)', {
    actions({ spender, id, amount }, { to }) {
      if (amount === 0n) return revokes(phrase`Take back the approval of ${spender} for item #${id} of ${to}`)
      const unlimited = isUnlimited(approval({ token: to, spender, amount }))
      const sentence = phrase`Let ${spender} spend ${unlimited ? 'an UNLIMITED amount' : formatAmount(amount, 0)} of item #${id} of ${to}`
      return grants(unlimited ? 'unlimited-allowance' : 'allowance', sentence, spender)
    },
  }),
  // Balancer, whose relayers can also use the tokens that the vault is approved for; and BentoBox
  fn('setRelayerApproval(address owner, address operator, bool approved)', {
    actions: (grant, call) => authorises("use the vault's approvals, and move", grant, call),
  }),
  fn(`setMasterContractApproval(address owner, address operator, bool approved, ${SIGNATURE})`, mover),
  // Maker
  fn('hope(address operator)', moverIf(true)),
  fn('nope(address operator)', moverIf(false)),
  fn('cdpAllow(uint256 vault, address operator, uint256 ok)', {
    actions: ({ vault, operator, ok }, { to }) =>
      ok === 0n
        ? revokes(phrase`Stop ${operator} managing vault #${vault} at ${to}`)
        : grants('operator', phrase`Let ${operator} empty or give away vault #${vault} at ${to}`, operator),
  }),
]

/** Only what the Safe itself gives away is of interest. */
const reportsGrant = (verb: string) => ({
  effects: (grant: Required<Grant>, { contract, safe }: { contract: Address; safe: Address }) =>
    grant.owner === safe && grant.approved ? authorises(verb, grant, { to: contract, from: safe }) : [],
})

const events: EventDefinition[] = [
  event(
    'SetAuthorization(address indexed caller, address indexed owner, address indexed operator, bool approved)',
    reportsGrant(LENDS),
  ),
  event('OperatorSet(address indexed owner, address indexed operator, bool approved)', reportsGrant(MOVES)),
  event('RelayerApprovalChanged(address indexed operator, address indexed owner, bool approved)', reportsGrant(MOVES)),
  event('AuthorizedOperator(address indexed operator, address indexed owner)', {
    effects: (grant, log) => reportsGrant(MOVES).effects({ ...grant, approved: true }, log),
  }),
  event(
    'BorrowAllowanceDelegated(address indexed owner, address indexed operator, address indexed asset, uint256 amount)',
    {
      effects: (grant, { contract, safe }) =>
        grant.owner === safe && grant.amount > 0n ? delegatesCredit(grant, { to: contract, from: safe }) : [],
    },
  ),
]

/** Authorisations that let another address act for the caller. None takes coin, so a call that sends some is suspect. */
export const operators: Protocol = {
  functions: functions.map((definition) => ({
    ...definition,
    assumes: ({ value }) => (value > 0n ? 'a contract whose authorisations cost coin' : undefined),
  })),
  events,
}
