import type { Address } from 'viem'
import type { Context } from '../context.js'
import { tokensDescribed } from '../descriptors/description.js'
import type { SafeOnChain } from '../network/safe-state.js'
import { creationsIn, tokenOf } from '../protocols/actions.js'
import type { Proposal } from '../safe/proposal.js'
import { EMPTY_QUEUE } from '../safe/queue.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { listQueue } from '../store/transactions.js'
import { knownAddressesFor, readOtherChainRecipients } from './address-facts.js'
import { withDescriptions } from './checks/described.js'
import { checkWithAndWithoutQueue } from './checks/without-queue.js'
import { readControlFacts } from './control-facts.js'
import { CallDecoder, type DecodeOptions } from './decode/call-decoder.js'
import { DescriptionFinder, type GivenDescriptors } from './decode/describe.js'
import type { ExplainedCall } from './decode/explain.js'
import { addressesInCalls, TokenFinder } from './decode/tokens.js'
import { type Finding, gravestFirst } from './findings.js'
import { chainNameOf, type SignedMessage, type TransactionReview } from './review-data.js'
import { mayRestOnQueue } from './simulate/rests-on-queue.js'
import { simulate } from './simulate/simulate.js'
import { type ConstructorProbe, type Simulation, skipped } from './simulate/simulation.js'
import { queueSummaryOf, summaryOf } from './simulate/summary.js'
import { wordingOf } from './wording.js'

export interface ReviewOptions extends DecodeOptions {
  /** Who is taken to execute it; by default an owner. */
  sender?: Address
  descriptors?: GivenDescriptors
}

/** Looks up the tokens and contracts that only the simulation has brought up. */
async function learnFrom(simulation: Simulation, decoder: CallDecoder, { live }: SafeOnChain): Promise<void> {
  if (simulation.status === 'skipped') return
  const { effects, storage: written, madeCalls } = simulation
  const installed = (['singleton', 'fallbackHandler'] as const).map((name) =>
    written?.after[name] === live?.safe[name] ? undefined : written?.after[name],
  )
  const moved = [
    ...(effects?.transfers ?? []),
    ...(effects?.approvals ?? []),
    ...madeCalls.flatMap((made) => made.transfers),
  ]
  const measured = effects?.balanceChanges.map(({ asset }) => ('token' in asset ? asset.token : undefined)) ?? []
  await Promise.all([
    decoder.tokens.learn([...moved.map(tokenOf), ...measured]),
    decoder.verifyContracts(installed),
    decoder.modules.recognise(written?.after.modules ?? []),
  ])
}

/** From the simulation or, where that did not run here, on an empty chain. */
async function constructorsOf(
  { signal }: Context,
  proposal: Proposal,
  calls: readonly ExplainedCall[],
  simulation: Simulation,
): Promise<ConstructorProbe[]> {
  const probed = simulation.status === 'skipped' ? undefined : simulation.probes?.constructors
  const creations = creationsIn(calls)
  if (probed || creations.length === 0) return probed ?? []
  return (await import('./simulate/constructors.js')).probeConstructorsAlone(proposal, creations, signal)
}

async function signedMessagesIn(
  context: Context,
  onChain: SafeOnChain,
  proposal: Proposal,
  calls: readonly ExplainedCall[],
): Promise<SignedMessage[]> {
  if (!calls.some(({ actions }) => actions.some(({ kind }) => kind === 'message'))) return []
  return (await import('./signed-messages.js')).reviewSignedMessages(context, onChain, proposal, calls)
}

/** The transaction has its own note on replays. */
const findingsOfMessage = ({ call, review }: SignedMessage): Finding[] =>
  review.findings.filter(({ code }) => code !== 'replayable-signature').map((found) => ({ ...found, call }))

/** Decodes, simulates and checks a transaction. Nothing that a service or a file says of it is used. */
export async function reviewTransaction(
  context: Context,
  onChain: SafeOnChain,
  proposal: Proposal,
  options: ReviewOptions = {},
): Promise<Omit<TransactionReview, 'state' | 'signatureCount'>> {
  const { storage, signal } = context
  const { chain, live } = onChain
  const { queue = EMPTY_QUEUE } = options
  const decoder = new CallDecoder(context, onChain, proposal, options)
  await decoder.followApprovals()
  const stored = await readKnownAddresses(storage, proposal)
  const callsSoFar = decoder.explained()
  const declared = callsSoFar.flatMap(({ actions }) => actions)
  const descriptions = new DescriptionFinder(chain.chainId, options.descriptors)
  const describedSoFar = await descriptions.calls(callsSoFar)
  // A finder of their own, so that a descriptor's tokens cannot use up the limit for those that move.
  const describedTokens = new TokenFinder(onChain)
  const readKnownSymbols = () => decoder.tokens.knownSymbols(stored.tokens)
  const simulateAfter = async (earlier: readonly Proposal[]): Promise<Simulation> =>
    live
      ? simulate({ live, proposal, calls: callsSoFar, earlier, sender: options.sender, signal })
      : skipped('there is no chain to read offline')
  const [simulation, , otherChainRecipients, symbolsSoFar] = await Promise.all([
    simulateAfter(queue.transactions),
    decoder.consultSources(),
    readOtherChainRecipients(storage, onChain, proposal, stored, declared),
    // A payment of the coin seldom involves a token, and does not wait for these.
    proposal.tx.data === '0x' ? undefined : readKnownSymbols(),
    describedTokens.learn(describedSoFar.flatMap(({ description }) => tokensDescribed(description))),
  ])
  const alone = mayRestOnQueue(onChain, queue, simulation) ? await simulateAfter([]) : undefined
  await Promise.all([learnFrom(simulation, decoder, onChain), alone && learnFrom(alone, decoder, onChain)])
  await decoder.tokens.learnListed(addressesInCalls(decoder.calls))
  const { effects, storage: written } = simulation.status === 'skipped' ? {} : simulation

  const { nonce } = proposal.tx
  const atNonce = await listQueue(storage, proposal.chainId, proposal.safe, nonce, nonce)
  const rivals = atNonce.map(({ safeTxHash }) => safeTxHash).filter((hash) => hash !== proposal.safeTxHash)
  const calls = decoder.explained()
  const described = await descriptions.calls(calls)
  descriptions.warnOfUnused(described.map(({ description }) => description))
  const tokens = new Map([...decoder.tokens.found, ...describedTokens.found])
  const control = await readControlFacts(storage, onChain, { proposal, queue, calls, written })
  const messages = await signedMessagesIn(context, onChain, proposal, calls)
  const names = {
    safe: proposal.safe,
    labels: [...stored.labels],
    tokens: [...tokens],
    knownSymbols: tokens.size > 0 ? (symbolsSoFar ?? (await readKnownSymbols())) : [],
    contracts: [...decoder.contracts.values()],
    modules: [...decoder.modules.found],
  }
  const known = knownAddressesFor(onChain, proposal, stored, { calls, actions: effects?.transfers ?? [] })
  const words = wordingOf({ chain, names })
  const safe = live && { ...live.safe, ...written?.before }
  const summary = summaryOf(simulation, { safe, calls, words, errors: decoder.errors() })
  const shownMessages = messages.map(({ rawMessageHash }) => rawMessageHash)
  const addresses = { words, known, otherChainRecipients }
  const facts = { ...addresses, shownMessages, safe, safeToday: live?.safe, reason: summary.reason }
  const constructors = await constructorsOf(context, proposal, calls, simulation)
  const findings = checkWithAndWithoutQueue(
    { ...facts, proposal, queue, control, calls, simulation, constructors, rivals },
    alone,
  )
  return {
    ...{ kind: 'transaction', chain: chainNameOf(chain), safeState: live?.safe, transaction: proposal, names },
    calls: described,
    findings: gravestFirst([...withDescriptions(findings, described, facts), ...messages.flatMap(findingsOfMessage)]),
    queue: queueSummaryOf(queue, simulation),
    simulation: summary,
    ...(messages.length > 0 && { messages }),
  }
}
