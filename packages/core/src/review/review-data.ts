import type { Address, Hex } from 'viem'
import type { Description } from '../descriptors/description.js'
import type { SafeMessage } from '../formats/message.js'
import type { SafeSettings, SafeState } from '../network/safe-state.js'
import type { SignatureCount } from '../network/signature-count.js'
import type { SpendingLimit } from '../network/spending-limits.js'
import type { TokenClaims } from '../network/tokens.js'
import type { Confirmation } from '../network/witness/witnessed-chain.js'
import type { Action } from '../protocols/actions.js'
import type { Spend } from '../safe/allowance.js'
import type { KnownContract } from '../safe/deployments.js'
import type { KnownModule } from '../safe/modules.js'
import type { Proposal, TransactionState } from '../safe/proposal.js'
import type { QueueBefore } from '../safe/queue.js'
import type { Chain } from '../store/chains.js'
import type { ExplainedCall } from './decode/explain.js'
import type { Finding } from './findings.js'
import type { Simulated } from './simulate/simulation.js'

// A review is plain data: objects, arrays, strings, numbers and bigints. Every view and every signer reads this one value.

/** The chain as a review may show it: without its URLs, which can hold keys. */
export type ChainName = Pick<Chain, 'chainId' | 'name' | 'currency'>

/** What is known of addresses, for putting them in words. */
export interface AddressNames {
  safe: Address
  labels: [Address, string][]
  tokens: [Address, TokenClaims][]
  /** The symbols of the tokens that the Safe has paid with or saved, the oldest first. */
  knownSymbols?: [Address, string][]
  contracts: KnownContract[]
  /** Those that were recognised by their code, or by the call that deploys them. */
  modules?: [Address, KnownModule][]
}

interface ReviewBase {
  chain: ChainName
  /** Absent offline. */
  safeState?: SafeState
  /** What the chain's witnesses made of the RPC's answers. Absent offline, and in the sandbox. */
  confirmation?: Confirmation
  signatureCount: SignatureCount
  /** In the order in which they are made, the transaction's own call first. */
  calls: ExplainedCall[]
  findings: Finding[]
  names: AddressNames
}

export interface SimulationSummary extends Partial<Pick<Simulated, 'engine' | 'block' | 'gasUsed' | 'effects'>> {
  status: 'success' | 'reverted' | 'skipped'
  /** Why it was skipped, or why it reverted. */
  reason?: string
  /** Absent where writes to the Safe's storage could not be seen. `settingsBefore` is as the queue leaves them. */
  settingsBefore?: SafeSettings
  settingsAfter?: SafeSettings
}

/** The transactions before this one, and whether the simulation ran them first. */
export interface QueueSummary extends Omit<QueueBefore, 'transactions'> {
  applied: { nonce: bigint; safeTxHash: Hex }[]
  notApplied: { nonce: bigint; safeTxHash: Hex }[]
}

export interface TransactionReview extends ReviewBase {
  kind: 'transaction'
  transaction: Proposal
  state: TransactionState
  queue: QueueSummary
  simulation: SimulationSummary
  /** Absent if it signs no message that is known here. */
  messages?: SignedMessage[]
}

/** A message that a transaction marks as signed. Its findings are among the transaction's too. */
export interface SignedMessage {
  /** The path of the call that does so. */
  call: string
  rawMessageHash: Hex
  review: MessageReview
}

export interface MessageReview extends ReviewBase {
  kind: 'message'
  message: SafeMessage
  /** What whoever holds the signature can do. */
  actions: Action[]
  /** What an ERC-7730 descriptor says of typed data. */
  description?: Description
}

/** A payment out of a spending limit, which no owner signs. */
export interface SpendReview extends Pick<ReviewBase, 'chain' | 'safeState' | 'confirmation' | 'findings' | 'names'> {
  spend: Spend
  limit: SpendingLimit
}

export type Review = TransactionReview | MessageReview

export const chainNameOf = ({ chainId, name, currency }: Chain): ChainName => ({ chainId, name, currency })
