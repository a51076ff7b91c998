import type { Block } from '../../evm/types.js'
import type { SimulationRequest } from './execution.js'
import { largerNeed, needOf } from './gas-need.js'
import type { LocalRun } from './local-run.js'
import { onNode } from './on-node.js'
import { prefetch } from './prefetch.js'
import { type Simulation, skipped } from './simulation.js'

const MOST_ROUNDS = 24
const MOST_READS = 10_000
const TIME_LIMIT_MS = 20_000

/** Has the node simulate what the embedded EVM could run only in part. */
async function withNode(
  request: SimulationRequest,
  { result: local, trace }: LocalRun,
  why: string,
): Promise<Simulation> {
  const fromNode = await onNode(request, why)
  if (local.status !== 'success' || fromNode.status === 'reverted') return fromNode
  // Gas that was burned here, on what only the chain can run, is not needed there.
  const gasNeed = trace.burnedGas ? fromNode.gasNeed : largerNeed(needOf(trace), fromNode.gasNeed)
  if (fromNode.status === 'skipped') return { ...local, gasNeed, doubt: why }
  // What the local run saw is kept, or one decoy call would switch those checks off.
  const { engine, gasUsed, effects = local.effects } = fromNode
  const sawMore = (effects?.transfers.length ?? 0) > (local.effects?.transfers.length ?? 0)
  const madeCalls = sawMore ? fromNode.madeCalls : local.madeCalls
  const reported = fromNode.reported.length > local.reported.length ? fromNode.reported : local.reported
  return { ...local, engine, gasUsed, gasNeed, effects, madeCalls, reported }
}

/** Adds the gas that it needs. Running out of the gas that is simulated says nothing of whether it fails. */
async function withGasNeed({ result, trace, gasNeed, gasGiven }: LocalRun, block: Block): Promise<Simulation> {
  if (result.status === 'success') return { ...result, gasNeed: await gasNeed() }
  // A call that was given only a stipend can run out too.
  const usedItUp = trace.halt === 'out of gas' && trace.executionGas > gasGiven / 2n
  if (!usedItUp) return result
  return {
    ...(gasGiven < block.gasLimit ? skipped('it needs more gas than is simulated') : result),
    gasNeed: needOf(trace),
  }
}

export const blockAfter = (block: Block): Block => ({
  ...block,
  number: block.number + 1n,
  slotNumber: block.slotNumber === undefined ? undefined : block.slotNumber + 1n,
  timestamp: BigInt(Math.max(Number(block.timestamp) + 1, Math.floor(Date.now() / 1000))),
})

/** Runs it again and again, fetching what the last run read, until a run has read nothing new. */
export async function onEvm(request: SimulationRequest): Promise<Simulation> {
  const { proposal, live, signal } = request
  const state = await prefetch(request)
  const { runLocally } = await import('./local-run.js')
  const block = blockAfter(live.safe.block)
  const setup = {
    chainId: proposal.chainId,
    block,
    signal,
    deadline: Date.now() + TIME_LIMIT_MS,
    watched: proposal.safe,
  }
  let reads = state.wanted
  if (reads <= MOST_READS) await state.fetch()

  for (let round = 0; round < MOST_ROUNDS && reads <= MOST_READS; round++) {
    const run = await runLocally(state, setup, request)
    reads += state.wanted
    if (reads > MOST_READS || !(await state.fetch())) continue
    if (!('trace' in run)) return run
    return run.trace.unsupported ? withNode(request, run, run.trace.unsupported) : withGasNeed(run, block)
  }
  return skipped('it reads more state than is fetched for a simulation')
}
