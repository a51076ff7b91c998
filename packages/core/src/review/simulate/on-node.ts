import { numberToHex } from 'viem'
import { forkOf } from '../../evm/fork.js'
import { callOnNode, OVERRIDES_IGNORED, simulateOnNode } from '../../network/node-simulation.js'
import { effectsIn, netChanges } from './effects.js'
import { executionFor, type SimulationRequest, statusOf } from './execution.js'
import { gasCapOf, largerNeed, moreThan } from './gas-need.js'
import { type Simulation, skipped } from './simulation.js'

/** For what the embedded EVM cannot run. No earlier transaction is applied. */
export async function onNode({ live, proposal, sender }: SimulationRequest, why: string): Promise<Simulation> {
  const { rpc, safe } = live
  const { request, stateDiff } = executionFor(proposal, safe, safe.block, sender)
  const [overrides, block] = [{ [proposal.safe]: { stateDiff } }, numberToHex(safe.block.number)]
  // Under Amsterdam a node does not tell the gas that is capped from the gas for new state.
  const cap = forkOf(safe.block) === 'amsterdam' ? undefined : gasCapOf(proposal.chainId)
  const [run, underCap] = await Promise.all([
    simulateOnNode(rpc, { ...request, gas: undefined }, overrides, block),
    cap === undefined ? undefined : callOnNode(rpc, { ...request, gas: cap }, overrides, block),
  ])
  if (!run || OVERRIDES_IGNORED.test(run.revertData)) return skipped(`${why}, and the node cannot simulate it either`)
  const status = statusOf(proposal, run)
  const fitsCap = underCap && statusOf(proposal, underCap) === 'success'
  const used = run.maxUsedGas ?? run.gasUsed ?? 0n
  const measured = { total: used, capped: cap === undefined ? 0n : used }
  const gasNeed = cap !== undefined && fitsCap === false ? largerNeed(measured, moreThan(cap)) : measured
  const { transfers, approvals, allTransfers, reported } = effectsIn(run.logs ?? [], proposal.safe)
  return {
    ...{ status, engine: 'node', block: safe.block.number, gasUsed: run.gasUsed, revertData: run.revertData },
    gasNeed: status === 'success' && !fitsCap ? gasNeed : undefined,
    applied: [],
    effects: run.logs && { transfers, approvals, balanceChanges: netChanges(transfers, proposal.safe) },
    madeCalls: run.logs ? [{ returnedFalse: false, transfers: allTransfers }] : [],
    reported,
  }
}
