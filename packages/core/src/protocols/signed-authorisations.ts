import type { Address } from 'viem'
import { addressIn, type TypedData, uintIn } from '../formats/typed-data.js'
import type { MessageContext, MessageMeaning, Protocol } from './define.js'
import { authorises, delegatesCredit, LENDS, MOVES } from './operators.js'
import { phrase } from './phrase.js'
import { grants, revokes } from './powers.js'

const OPERATOR_TYPES = [
  // Morpho, Compound 3, BentoBox and ERC-7741
  'Authorization(address authorizer,address authorized,bool isAuthorized,uint256 nonce,uint256 deadline)',
  'Authorization(address owner,address manager,bool isAllowed,uint256 nonce,uint256 expiry)',
  'SetMasterContractApproval(string warning,address user,address masterContract,bool approved,uint256 nonce)',
  'AuthorizeOperator(address controller,address operator,bool approved,bytes32 nonce,uint256 deadline)',
]
const CREDIT_TYPES = [
  'DelegationWithSig(address delegatee,uint256 value,uint256 nonce,uint256 deadline)',
  'DelegationWithSig(address delegator,address delegatee,uint256 value,uint256 nonce,uint256 deadline)',
]
const VOTES_TYPE = 'Delegation(address delegatee,uint256 nonce,uint256 expiry)'

/** One that does not plainly say no is taken to say yes. */
function operator({ primaryType, domain, message }: TypedData, { safe }: MessageContext): MessageMeaning | undefined {
  const contract = addressIn(domain.verifyingContract)
  const operator = addressIn(message.authorized ?? message.manager ?? message.masterContract ?? message.operator)
  if (!contract || !operator) return undefined
  const approved = (message.isAuthorized ?? message.isAllowed ?? message.approved) !== false
  const verb = primaryType === 'Authorization' ? LENDS : MOVES
  return { actions: authorises(verb, { operator, approved }, { from: safe, to: contract }) }
}

function credit({ domain, message }: TypedData, { safe }: MessageContext): MessageMeaning | undefined {
  const [debtToken, operator] = [domain.verifyingContract, message.delegatee].map(addressIn)
  const amount = uintIn(message.value)
  if (!debtToken || !operator || amount === undefined) return undefined
  return { actions: delegatesCredit({ operator, amount }, { from: safe, to: debtToken }) }
}

function votes({ domain, message }: TypedData, { safe }: MessageContext): MessageMeaning | undefined {
  const token = addressIn(domain.verifyingContract)
  const delegatee = message.delegatee as Address
  if (!token) return undefined
  if (delegatee === safe || BigInt(delegatee) === 0n)
    return { actions: revokes(phrase`Let nobody else vote with the Safe's tokens of ${token}`) }
  return {
    actions: grants('operator', phrase`Let ${delegatee} vote with ALL the Safe's tokens of ${token}`, delegatee),
  }
}

/** Messages that let another address act for the Safe. The calls that do so are in `operators.ts`. */
export const signedAuthorisations: Protocol = {
  functions: [],
  messages: [
    { primaryType: /Authori[sz]|Approval|Operator/, types: OPERATOR_TYPES, meaning: operator },
    { primaryType: /^DelegationWithSig$/, types: CREDIT_TYPES, meaning: credit },
    { primaryType: /^Delegation$/, types: [VOTES_TYPE], isExactOnly: true, meaning: votes },
  ],
}
