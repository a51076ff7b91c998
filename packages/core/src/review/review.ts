import type { Address } from 'viem'
import { decodeCall } from '../abi/decode.js'
import type { AbiEntry } from '../abi/entries.js'
import type { Context } from '../context.js'
import type { SafeOnChain } from '../network/safe-state.js'
import { tokenOf } from '../protocols/actions.js'
import { builtInErrors } from '../protocols/lookup.js'
import type { Proposal } from '../safe/proposal.js'
import { EMPTY_QUEUE, type QueueBefore } from '../safe/queue.js'
import { explainRevert } from '../safe/reverts.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { listQueue } from '../store/transactions.js'
import { brief } from '../view/harmless.js'
import { knownAddresses } from './checks/lookalike.js'
import { checkTransaction } from './checks/transaction.js'
import { CallDecoder, type DecodeOptions } from './decode/call-decoder.js'
import { chainNameOf, type SimulationSummary, type TransactionReview } from './review-data.js'
import { type Simulation, simulate, skipped } from './simulate/simulate.js'
import { wordingOf } from './wording.js'

export interface ReviewOptions extends DecodeOptions {
  /** Who is taken to execute it; by default an owner. */
  sender?: Address
  queue?: QueueBefore
}

function summaryOf(simulation: Simulation, errors: readonly AbiEntry[]): SimulationSummary {
  if (simulation.status === 'skipped') return { status: 'skipped', reason: simulation.reason }
  const { status, engine, block, gasUsed, effects, storage, halt, revertData } = simulation
  const summary = { status, engine, block, gasUsed, effects, settingsAfter: storage?.after }
  if (status === 'success') return summary
  const error = decodeCall([...builtInErrors(), ...errors], revertData)
  const custom = error?.exact ? brief(`${error.entry.name}(${error.args.join(', ')})`, 400) : undefined
  return { ...summary, reason: halt ?? custom ?? explainRevert(revertData) }
}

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
  const { labels, known } = await readKnownAddresses(storage, proposal, (live?.safe ?? proposal.snapshot)?.owners ?? [])
  const [simulation] = await Promise.all([
    live
      ? simulate(live, proposal, decoder.calls, options.sender, signal)
      : skipped('there is no chain to read offline'),
    decoder.consultSources(),
  ])
  const summary = summaryOf(simulation, decoder.errors())
  const { effects, settingsAfter, reason } = summary
  const installed = (['singleton', 'fallbackHandler'] as const).map((name) =>
    settingsAfter?.[name] === live?.safe[name] ? undefined : settingsAfter?.[name],
  )
  await Promise.all([
    decoder.learnTokens([...(effects?.transfers ?? []), ...(effects?.approvals ?? [])].map(tokenOf)),
    decoder.verifyContracts(installed),
  ])

  const { nonce } = proposal.tx
  const atNonce = await listQueue(storage, proposal.chainId, proposal.safe, nonce, nonce)
  const rivals = atNonce.map(({ safeTxHash }) => safeTxHash).filter((hash) => hash !== proposal.safeTxHash)
  const calls = decoder.explained()
  const names = {
    safe: proposal.safe,
    labels: [...labels],
    tokens: [...decoder.tokens],
    contracts: [...decoder.contracts.values()],
  }
  const facts = { words: wordingOf({ chain, names }), known: knownAddresses(known), safe: live?.safe }
  return {
    ...{ kind: 'transaction', chain: chainNameOf(chain), safeState: live?.safe, transaction: proposal, calls, names },
    findings: checkTransaction({ ...facts, proposal, queue, calls, simulation, reason, rivals }),
    simulation: summary,
  }
}
