import type { AbiParameter, Address, Hex, ParseAbiItem } from 'viem'
import type { Decoding } from '../abi/decode.js'
import type { TypedData } from '../formats/typed-data.js'
import type { TokenClaims } from '../network/tokens.js'
import type { ChainContracts, KnownContract } from '../safe/deployments.js'
import type { KnownModule, ModuleFamily } from '../safe/modules.js'
import type { Proposal } from '../safe/proposal.js'
import type { ContractRole } from '../safe/roles.js'
import type { Call, SafeTransaction } from '../safe/transaction.js'
import type { Action } from './actions.js'
import { type Deployment, type Unverified, unverifiedAs } from './deployment.js'
import type { Phrase } from './phrase.js'

type ValueOf<P> = P extends { type: `${infer Element}[]` }
  ? ValueOf<Omit<P, 'type'> & { type: Element }>[]
  : P extends { components: infer Members extends readonly AbiParameter[] }
    ? ByName<Members>
    : P extends { type: 'address' | `bytes${string}` }
      ? Hex
      : P extends { type: 'bool' }
        ? boolean
        : P extends { type: 'string' }
          ? string
          : bigint

type ByName<Parameters extends readonly AbiParameter[]> = {
  [P in Parameters[number] as P['name'] & string]: ValueOf<P>
}

/** A signature's arguments by name. Every integer is a `bigint`. */
type ArgumentsOf<Item extends string> = [ParseAbiItem<Item>] extends [
  { inputs: infer I extends readonly AbiParameter[] },
]
  ? ByName<I>
  : never

export type Refund = Pick<SafeTransaction, 'gasPrice' | 'gasToken' | 'baseGas' | 'refundReceiver'>

/** The call that a function is asked about. */
export interface CallContext extends Call {
  from: Address
  /** Whose storage and name the code has: `to`, or under a delegatecall the caller. */
  self: Address
  /** The official library at `to`. */
  library?: KnownContract
  /** The known module at `to`. */
  module?: KnownModule
  /** The transaction behind the hash that it approves, if that is known. */
  approves?: Proposal
}

export interface MeaningContext extends CallContext {
  chain: ChainContracts
  innerCount: number
  /** What `to` says of itself as a token. Absent offline. */
  token?: TokenClaims
}

export interface InnerCalls {
  from: Address
  calls: (Call & { refund?: Refund })[]
  /** They are only scheduled or approved now, and made later. */
  deferred?: boolean
  /** The contract is only asked to make them, so they explain no write to the Safe and make nobody known. */
  claimed?: boolean
  problem?: 'malformed' | 'too-many'
}

export interface FunctionMeaning<Arguments> {
  /** The function means something only at an official library in one of these roles. */
  at?: readonly ContractRole[]
  /** It has this meaning only at a known module of these families, and there before any other. */
  on?: readonly ModuleFamily[]
  /** What the contract must be for the meaning to hold, unless it is known to be that. This becomes a warning. */
  assumes?(call: MeaningContext): string | undefined
  actions?(args: Arguments, call: MeaningContext): Action[]
  /** The calls that lie inside it. Reading more than `limit` is wasted. */
  inner?(args: Arguments, call: CallContext, limit: number): InnerCalls | undefined
  /** The hash of a transaction of the Safe at `to` that it approves. */
  approvedHash?(args: Arguments): Hex
  /** Its first line, where neither its actions nor its name would do. */
  heading?(args: Arguments, call: MeaningContext): Phrase | undefined
  /** What its arguments add that neither its actions nor the calls inside it say. */
  remark?(args: Arguments): Phrase | undefined
  /** What stays unknown of it although it is decoded. This becomes a warning. */
  unknown?(args: Arguments, call: MeaningContext): Phrase | undefined
  /** Its arguments are code, and are shown as bytes. */
  isOpaque?: boolean
}

export type NamedArguments = Readonly<Record<string, unknown>>

export interface FunctionDefinition extends FunctionMeaning<NamedArguments> {
  signature: string
}

export interface KnownCall {
  decoding: Decoding
  definition: FunctionDefinition
  args: NamedArguments
}

/** Declares a function. With no meaning it is only named: its arguments are listed, and it gets a warning. */
export const fn = <const S extends string>(
  signature: S,
  meaning: FunctionMeaning<ArgumentsOf<`function ${S}`>> = {},
): FunctionDefinition => ({ ...(meaning as FunctionMeaning<NamedArguments>), signature })

/** At any other contract they keep their meaning, with a warning that it may be false. */
export const deployedAt = (deployment: Deployment, functions: FunctionDefinition[]): FunctionDefinition[] =>
  functions.map((definition) => ({
    ...definition,
    assumes: ({ chain, to }) => unverifiedAs(deployment, chain.chainId, to)?.assumes,
  }))

export interface EventMeaning<Arguments> {
  /** `contract` emitted it. An approval counts only if it is `safe`'s. */
  effects(args: Arguments, log: { contract: Address; safe: Address }): Action[]
  /** It is passed over if the same contract also reports a mint or a burn as a transfer. */
  repeatsMint?: boolean
}

export interface EventDefinition extends EventMeaning<NamedArguments> {
  signature: string
}

export const event = <const S extends string>(
  signature: S,
  meaning: EventMeaning<ArgumentsOf<`event ${S}`>>,
): EventDefinition => ({ ...(meaning as EventMeaning<NamedArguments>), signature })

export interface MessageMeaning {
  /** What whoever holds the signature can do. */
  actions?: Action[]
  unverified?: Unverified
  /** Another Safe's transaction, on which the message becomes this Safe's signature. */
  transaction?: { safe: Address; tx: SafeTransaction }
  unknown?: Phrase
}

export interface MessageContext {
  safe: Address
  chainId: string
}

interface MessageDefinition {
  primaryType: RegExp
  /** The types that the meaning covers in full, as EIP-712 encodes them. Any other gets a warning too. */
  types: readonly string[]
  /** The meaning relies on those types, and is not asked about a message that only resembles them. */
  isExactOnly?: boolean
  /** `undefined` if the message is not of this kind after all. */
  meaning(typed: TypedData, context: MessageContext): MessageMeaning | undefined
}

/** A family of contracts. Everything that is known of its functions, events and messages is in its one file. */
export interface Protocol {
  functions: readonly FunctionDefinition[]
  events?: readonly EventDefinition[]
  messages?: readonly MessageDefinition[]
  /** Signatures of custom errors, for explaining a revert. */
  errors?: readonly string[]
}

/** A plain call, or a delegatecall for any operation but 0. */
export const innerCall = (to: Address, value: bigint, data: Hex, operation = 0n): Call => ({
  to,
  value,
  data,
  operation: operation === 0n ? 0 : 1,
})
