import type { Address } from 'viem'
import type { Context } from '../context.js'
import type { SafeOnChain } from '../network/safe-state.js'
import { type Action, tokenOf } from '../protocols/actions.js'
import type { Proposal } from '../safe/proposal.js'
import { readKnownAddresses } from '../store/known-addresses.js'
import { listQueue } from '../store/transactions.js'
import { actionsOf, circumstancesOn } from './circumstances.js'
import { CallDecoder, type DecodeOptions } from './decode/call-decoder.js'
import type { DecodedCall } from './decode/calls.js'
import { type Finding, finding, gravestFirst, REPLAYABLE } from './findings.js'
import { gasFindings } from './gas-limits.js'
import { Judge } from './judge.js'
import { type Simulation, simulate, skipped } from './simulate/simulate.js'
import { revertReason, simulationFindings } from './simulation-findings.js'
import { Wording } from './wording.js'

export interface ReviewedStep {
  step: DecodedCall
  actions: Action[]
}

export interface Review {
  /** In the order in which they are made, the transaction's own call first. */
  steps: ReviewedStep[]
  findings: Finding[]
  simulation: Simulation
  /** Why the simulation was skipped, or why it reverted. */
  reason?: string
  words: Wording
}

export interface ReviewOptions extends DecodeOptions {
  /** Who is taken to execute it; by default an owner. */
  sender?: Address
}

async function nonceFindings(
  { storage }: Context,
  { live }: SafeOnChain,
  { chainId, safe, safeTxHash, tx: { nonce } }: Proposal,
): Promise<Finding[]> {
  if (live && nonce < live.safe.nonce)
    return [finding('nonce-conflict', `Nonce ${nonce} is already used: the Safe is at ${live.safe.nonce}.`)]
  const rivals = (await listQueue(storage, chainId, safe, nonce, nonce))
    .map((entry) => entry.safeTxHash)
    .filter((hash) => hash !== safeTxHash)
  return rivals.length > 0
    ? [
        finding(
          'nonce-conflict',
          `Only one transaction can use nonce ${nonce}, and this one competes with ${rivals.slice(0, 5).join(' and ')}.`,
        ),
      ]
    : []
}

/** Decodes, simulates and judges a transaction. Nothing that a service or a file says of it is used. */
export async function reviewTransaction(
  context: Context,
  onChain: SafeOnChain,
  proposal: Proposal,
  options: ReviewOptions = {},
): Promise<Review> {
  const { chain, live } = onChain
  const investigation = new CallDecoder(context, onChain, proposal.safe, proposal.tx, options)
  await investigation.followApprovals()
  const { labels, known } = await readKnownAddresses(
    context.storage,
    proposal,
    (live?.safe ?? proposal.snapshot)?.owners ?? [],
  )
  const [simulation] = await Promise.all([
    live
      ? simulate(live, proposal, investigation.steps, options.sender, context.signal)
      : skipped('there is no chain to read offline'),
    investigation.consultSources(),
  ])
  if (simulation.status !== 'skipped') {
    const { effects, storage } = simulation
    const installed = (['singleton', 'fallbackHandler'] as const).map((name) =>
      storage?.after[name] === live?.safe[name] ? undefined : storage?.after[name],
    )
    await Promise.all([
      investigation.learnTokens([...(effects?.transfers ?? []), ...(effects?.approvals ?? [])].map(tokenOf)),
      investigation.verifyContracts(installed),
    ])
  }

  const { tokens, contracts, hasCode, fetched } = investigation
  const circumstances = circumstancesOn(chain, (token) =>
    tokens.has(token) ? tokens.get(token)?.nft === 'erc721' && !tokens.get(token)?.decimals : undefined,
  )
  const steps = investigation.steps.map((step) => ({ step, actions: actionsOf(step, circumstances) }))
  const words = new Wording(chain, proposal.safe, labels, tokens, (address) => contracts.get(address))
  const evidence = {
    ...{ words, known, settings: live?.safe },
    hasCode: (address: Address) => hasCode.get(address),
    lookupFailure: (address: Address) => fetched.get(address)?.failure?.replace(/^/, ' '),
  }
  const judge = new Judge(evidence)

  const errors = [...(options.abis ?? []), ...[...fetched.values()].flatMap(({ abis }) => abis)].flatMap(
    ({ entries }) => entries,
  )
  const reason =
    simulation.status === 'skipped'
      ? simulation.reason
      : simulation.status === 'reverted'
        ? revertReason(simulation, errors)
        : undefined
  const madeNow = steps.filter(({ step }) => !step.deferred)
  const decoded = live && {
    safe: live.safe,
    nonce: proposal.tx.nonce,
    steps: madeNow.map(({ step }) => step),
    actions: madeNow.flatMap(({ actions }) => actions),
  }
  const findings = [
    ...steps.flatMap(({ step, actions }) => judge.step(step, actions)),
    ...simulationFindings(simulation, reason ?? '', decoded, new Judge(evidence)),
    ...gasFindings(proposal, live?.safe.block, simulation.gasNeed),
    ...(await nonceFindings(context, onChain, proposal)),
    ...(proposal.signsChainId ? [] : [REPLAYABLE]),
  ]
  return { steps, findings: gravestFirst(findings), simulation, reason, words }
}
