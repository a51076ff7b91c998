import type { Address } from 'viem'
import type { Description } from '../../descriptors/description.js'
import type { TokenClaims } from '../../network/tokens.js'
import { type Action, COIN, transfer } from '../../protocols/actions.js'
import { type Phrase, phrase } from '../../protocols/phrase.js'
import type { ChainContracts } from '../../safe/deployments.js'
import type { Call } from '../../safe/transaction.js'
import { brief } from '../../view/harmless.js'
import { contractsByAddress, type DecodedCall, decodeTransaction, flatten } from './calls.js'
import type { ExtensionRole } from './modules.js'
import { isOnlyProposersWord } from './unverified-names.js'

/** A decoded call with what its protocol says of it, as plain data. The calls inside it follow it in the list. */
export interface ExplainedCall extends Omit<DecodedCall, 'builtIn' | 'children'> {
  innerCount: number
  actions: Action[]
  heading?: Phrase
  remark?: Phrase
  unknown?: Phrase
  /** What the contract is taken to be, and is not known to be. */
  assumes?: string
  /** What `to` is to the Safe, if it is one of its modules or guards. */
  extension?: ExtensionRole
  isOpaque?: boolean
  /** Absent when it was not looked at. */
  hasCode?: boolean
  /** Why an ABI could not be looked up. */
  lookupFailure?: string
  /** What an ERC-7730 descriptor says of it. */
  description?: Description
  /** `decoding` and `abiSource` are a descriptor's. */
  isNamedByDescriptor?: boolean
}

/** Whether the Safe makes it itself, in this transaction. */
export const isOwnAndNow = ({ from, deferred, claimed }: ExplainedCall, safe: Address): boolean =>
  from === safe && !deferred && !claimed

/** A name from the proposer leaves a call as unknown as it was. */
function doubtAboutName(call: Omit<DecodedCall, 'children'>): Phrase | undefined {
  if (!call.decoding || !isOnlyProposersWord(call)) return undefined
  return phrase`The call of ${brief(call.decoding.entry.name, 64)} on ${call.to} is named only by the proposer.`
}

export function explain(
  { builtIn, children, ...call }: DecodedCall,
  chain: ChainContracts,
  tokens?: ReadonlyMap<Address, TokenClaims>,
): ExplainedCall {
  const { from, to, value, operation } = call
  const innerCount = children.length
  // A delegatecall carries no coin.
  const coin = operation === 0 && value > 0n ? [transfer(COIN, from, to, value)] : []
  if (!builtIn) return { ...call, innerCount, actions: coin, unknown: doubtAboutName(call) }
  const { definition, args } = builtIn
  const context = { ...call, chain, innerCount, token: tokens?.get(to) }
  return {
    ...call,
    innerCount,
    actions: [...coin, ...(definition.actions?.(args, context) ?? [])],
    heading: definition.heading?.(args, context),
    remark: definition.remark?.(args),
    unknown: definition.unknown?.(args, context),
    assumes: definition.assumes?.(context),
    isOpaque: definition.isOpaque,
  }
}

/** Some calls of a Safe and those that they make at once, as far as the built-in protocols tell. */
export function callsIn(chain: ChainContracts, safe: Address, calls: readonly Call[]): ExplainedCall[] {
  const contracts = contractsByAddress(chain)
  const decoded = calls.flatMap((call) => flatten(decodeTransaction(safe, call, { contracts })))
  return decoded.filter(({ deferred, claimed }) => !deferred && !claimed).map((call) => explain(call, chain))
}

export const actionsIn = (chain: ChainContracts, safe: Address, calls: readonly Call[]): Action[] =>
  callsIn(chain, safe, calls).flatMap(({ actions }) => actions)
