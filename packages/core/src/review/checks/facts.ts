import type { Address, Hex } from 'viem'
import type { SafeSettings, SafeState } from '../../network/safe-state.js'
import type { Proposal } from '../../safe/proposal.js'
import type { QueueBefore } from '../../safe/queue.js'
import type { KnownElsewhere } from '../../store/known-addresses.js'
import type { ControlFacts } from '../control-facts.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { KnownAddresses } from '../known-addresses.js'
import type { ConstructorProbe, Simulation } from '../simulate/simulation.js'
import type { Wording } from '../wording.js'

// A check is a pure function from these facts to findings.

export interface OtherChainRecipient extends KnownElsewhere {
  /** Whether this chain was asked, and shows no code at it and no transaction from it. */
  isChecked: boolean
}

export interface Facts {
  words: Wording
  known: KnownAddresses
  otherChainRecipients?: ReadonlyMap<Address, OtherChainRecipient>
  /** The hashes of this Safe's messages that are shown, and checked as messages. */
  shownMessages?: readonly Hex[]
}

export interface ActionFacts extends Facts {
  /** The action in words. */
  sentence: string
  /** Who does it: this Safe, or a Safe or timelock that it drives. */
  caller: Address
  /** Around a change to this Safe's own settings. Absent offline. */
  before?: SafeSettings
  after?: SafeSettings
}

/** What tells who will control a Safe, whether a transaction changes that or a message that is one. */
export interface OwnerFacts extends Pick<TransactionFacts, 'words' | 'calls' | 'control' | 'safe'> {
  proposal: Pick<Proposal, 'safe' | 'signsChainId'>
  simulation?: Simulation
}

export interface TransactionFacts extends Facts {
  proposal: Proposal
  /** With the settings that the applied queue leaves, and today's nonce. Absent offline. */
  safe?: SafeState
  safeToday?: SafeState
  queue: QueueBefore
  control: ControlFacts
  calls: readonly ExplainedCall[]
  simulation: Simulation
  constructors?: readonly ConstructorProbe[]
  /** Why the simulation was skipped, or why it reverted. */
  reason?: string
  /** Other stored transactions with the same nonce. */
  rivals: readonly Hex[]
}
