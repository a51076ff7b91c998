import type { Hex } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import type { Context } from '../../context.js'
import { hasCode } from '../../errors.js'
import { TooMuchWork } from '../../evm/trace.js'
import type { ExecutionRun, LocalChain, Run } from '../../review/simulate/local-chain.js'
import { isZkSyncChain } from '../../safe/deployments.js'
import type { Proposal } from '../../safe/proposal.js'
import { explainRevert } from '../../safe/reverts.js'
import { SLOTS } from '../../safe/slots.js'
import type { DraftCall } from '../../store/drafts.js'
import { plural } from '../../view/layout.js'
import type { OpenAccount } from '../propose/propose.js'
import { readQueueBefore } from '../status/queue.js'
import { type Fork, onFork, resultDigest, seenDigest } from './fork.js'

const MOST_NAMED = 10

const listed = (items: readonly (string | number)[]): string =>
  items.slice(0, MOST_NAMED).join(', ') + (items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : '')

/**
 * The places of the calls whose result is not what their script saw, either when they are made one by one today, or in
 * the batch. The Safe also calls others, such as its guard.
 */
function changedCalls(
  calls: readonly DraftCall[],
  runs: readonly (Run | undefined)[],
  { trace }: ExecutionRun,
): number[] {
  let next = 0
  return calls.flatMap(({ to, data, operation, seen }, index) => {
    if (operation === 1) return []
    const at = trace.watchedCalls.findIndex(
      (made, place) => place >= next && made.to === to.toLowerCase() && made.data === data,
    )
    const made = trace.watchedCalls[at]
    if (made) next = at + 1
    if (!seen) return []
    const run = runs[index]
    return made && run && seenDigest(run) === seen && resultDigest(made) === resultDigest(run.trace) ? [] : [index + 1]
  })
}

/** The contracts whose storage or code ends otherwise in the batch than after the calls one by one. */
async function changedContracts(fork: Fork, runs: readonly Run[], batched: LocalChain): Promise<Hex[]> {
  const [one, other] = [fork.chainAt().state, batched.state]
  const [safe, guard] = [fork.safe.toLowerCase(), fork.settings.guard?.toLowerCase()]
  const changed = new Set<Hex>()
  for (const { overlay, trace } of runs) {
    for (const [address, written] of overlay.slots) {
      for (const slot of written.keys()) {
        const isOfExecution = address === guard || (address === safe && slot === SLOTS.nonce)
        if (!isOfExecution && (await one.storage(address, slot)) !== (await other.storage(address, slot)))
          changed.add(address)
      }
    }
    for (const address of trace.created)
      if ((await one.account(address)).code !== (await other.account(address)).code) changed.add(address)
  }
  return [...changed].map(withChecksum)
}

async function differencesOn(fork: Fork, proposal: Proposal, calls: readonly DraftCall[]): Promise<string[]> {
  const before = fork.chainAt()
  const batch = await before.execute(proposal, fork.settings)
  const { halt, revertData, unsupported } = batch.trace
  if (unsupported) throw new TooMuchWork(unsupported)
  if (!batch.succeeded) return [`Through execTransaction the draft would revert: ${halt ?? explainRevert(revertData)}.`]
  if (!calls.some(({ seen }) => seen)) return []

  const oneByOne = await fork.apply(calls)
  const places = changedCalls(calls, oneByOne, batch)
  const runs = oneByOne.filter((run) => run !== undefined)
  const contracts = await changedContracts(fork, [...runs, batch], before.after(batch))
  return [
    places.length > 0 &&
      `Through execTransaction, the result of ${places.length === 1 ? 'call' : 'calls'} ${listed(places)} differs from what the script saw. The chain may have moved on, or the draft was edited, or a contract reads tx.origin.`,
    contracts.length > 0 &&
      `Through execTransaction, the state of ${plural(contracts.length, 'contract')} differs from what the script saw: ${listed(contracts)}. For real, tx.origin is whoever executes, and all calls share one transaction.`,
  ].filter((difference) => difference !== false)
}

/** Runs a draft's transaction through the Safe's own code, and says how that differs from what its scripts were told. */
export async function replayDraft(
  context: Context,
  account: OpenAccount,
  proposal: Proposal,
  calls: readonly DraftCall[],
): Promise<string[]> {
  const { live, chain } = account
  const notReplayed = (why: string): string[] =>
    calls.some(({ seen }) => seen) ? [`The draft was not compared with what the script saw: ${why}.`] : []
  if (!live) return notReplayed('there is no chain to read offline')
  if (isZkSyncChain(chain.chainId)) return notReplayed('this chain has a virtual machine of its own')
  const queue = await readQueueBefore(context, account, proposal.tx.nonce)
  const compare = (fork: Fork): Promise<string[]> =>
    differencesOn(fork, proposal, calls).catch((error: unknown) => {
      if (error instanceof TooMuchWork) return notReplayed(error.message)
      throw error
    })
  try {
    const replay = () => onFork(live, queue.transactions, context.signal, compare)
    return (await context.ui.progress('Replaying the draft', replay)).result
  } catch (error) {
    if (!hasCode(error, 'network')) throw error
    return notReplayed(error.message.replace(/\.$/, ''))
  }
}
