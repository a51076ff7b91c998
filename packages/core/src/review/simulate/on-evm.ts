import { type Address, getAddress, type Hex, numberToHex } from 'viem'
import { hasCode } from '../../errors.js'
import { calldataGas, forkOf } from '../../evm/fork.js'
import type { OverlayState } from '../../evm/state.js'
import type { Trace } from '../../evm/trace.js'
import type { Block, CallRequest } from '../../evm/types.js'
import { callParameters, getBlock } from '../../network/eth.js'
import { callOnNode, type NodeRun, simulateOnNode } from '../../network/node-simulation.js'
import { isMissingBlock, unlessRefused } from '../../network/rpc-errors.js'
import type { LiveSafe, SafeSettings } from '../../network/safe-state.js'
import type { Approval, Total, Transfer } from '../../protocols/actions.js'
import { encodeExecution } from '../../safe/abi.js'
import { isZkSyncChain } from '../../safe/deployments.js'
import { executionIn } from '../../safe/events.js'
import type { Proposal } from '../../safe/proposal.js'
import { approvalBy, packSignatures } from '../../safe/signatures.js'
import { mappingSlot, SLOTS, word } from '../../safe/slots.js'
import type { DecodedCall } from '../decode/calls.js'
import { effectsIn, netChanges } from './effects.js'
import { type GasNeed, gasCapOf, largerNeed } from './gas-need.js'
import { RemoteState } from './remote-state.js'
import { settingsIn, slotsOf } from './settings.js'

const MOST_ROUNDS = 24
const MOST_READS = 10_000
const MOST_GAS = 60_000_000n
const MOST_ACCESS_LISTS = 16
const TIME_LIMIT_MS = 20_000

export interface Skipped {
  status: 'skipped'
  reason: string
  gasNeed?: GasNeed
}

export interface Simulated {
  status: 'success' | 'reverted'
  engine: 'local' | 'node'
  block: bigint
  gasUsed?: bigint
  gasNeed?: GasNeed
  revertData: Hex
  /** Why the run may differ from the chain's. */
  doubt?: string
  /** Why the EVM stopped, when that was not a revert. */
  halt?: string
  /** Absent when the node tells only whether it succeeds. */
  effects?: { transfers: Transfer[]; approvals: Approval[]; balanceChanges: Total[] }
  /** Only the local EVM sees these. */
  storage?: { writes: Map<Hex, Hex>; after: SafeSettings; overridden: Hex[] }
}

export type Simulation = Skipped | Simulated

export const skipped = (reason: string): Skipped => ({ status: 'skipped', reason })

interface Plan {
  live: LiveSafe
  proposal: Proposal
  request: CallRequest & { gas: bigint; gasPrice: bigint }
  /** Slots of the Safe that are set for the run. */
  stateDiff: Record<Hex, Hex>
  block: Hex
}

/** The real `execTransaction`, with the nonce moved on and enough owners taken to have approved. The threshold stays. */
function planFor(live: LiveSafe, proposal: Proposal, sender: Address | undefined): Plan {
  const { owners, threshold, block } = live.safe
  const signers = owners.slice(0, threshold)
  const approvals = signers.map(
    (owner) => [mappingSlot(proposal.safeTxHash, mappingSlot(owner, SLOTS.approvedHashes)), word(1)] as const,
  )
  const data = encodeExecution(proposal.tx, packSignatures(signers.map(approvalBy)))
  const gas = block.gasLimit < MOST_GAS ? block.gasLimit : MOST_GAS
  return {
    ...{ live, proposal, block: numberToHex(block.number) },
    request: { from: sender ?? signers[0], to: proposal.safe, data, gas, gasPrice: (block.baseFee ?? 0n) + 10n ** 9n },
    stateDiff: { [SLOTS.nonce]: word(proposal.tx.nonce), ...Object.fromEntries(approvals) },
  }
}

/** Asks, all in one round trip, for what the run is sure to read and for whatever hints the node offers. */
async function prefetch(
  { live: { rpc, safe }, proposal, request, stateDiff, block }: Plan,
  calls: readonly DecodedCall[],
): Promise<RemoteState> {
  const state = new RemoteState(rpc, block, { [proposal.safe.toLowerCase()]: stateDiff })
  const own = calls.filter(({ from, deferred }) => from === proposal.safe && !deferred).slice(0, MOST_ACCESS_LISTS)
  state.want(proposal.safe, [...slotsOf(safe).keys(), word(6)])
  for (const address of [safe.singleton, safe.guard, request.from, ...own.map(({ to }) => to)])
    if (address) state.want(address)
  const tracing = { tracer: 'prestateTracer', stateOverrides: { [proposal.safe]: { stateDiff } } }
  const [trace, lists] = await Promise.all([
    rpc.request('debug_traceCall', callParameters(request), block, tracing).catch(unlessRefused),
    // Few nodes take overrides here, so the Safe's calls are listed one by one.
    Promise.all(
      own
        .filter(({ operation, data }) => operation === 0 && data !== '0x')
        .map((call) =>
          rpc
            .request('eth_createAccessList', callParameters({ ...call, from: proposal.safe }), block)
            .catch(unlessRefused),
        ),
    ),
    state.fetch(),
  ])
  state.learnFromTrace(trace)
  for (const list of lists) state.learnFromAccessList(list)
  return state
}

function statusOf({ safe, safeTxHash }: Proposal, { returned, logs = [] }: NodeRun): Simulated['status'] {
  const failed = logs.some(
    (log) => executionIn(log, safe)?.safeTxHash === safeTxHash && !executionIn(log, safe)?.succeeded,
  )
  return returned === word(1) && !failed ? 'success' : 'reverted'
}

async function resultOf(
  { live, proposal, stateDiff }: Plan,
  state: RemoteState,
  overlay: OverlayState,
  trace: Trace,
): Promise<Simulated> {
  const { safe } = proposal
  const key = safe.toLowerCase() as Hex
  const writes = overlay.slots.get(key) ?? new Map<Hex, Hex>()
  const { transfers: logged, approvals } = effectsIn(trace.logs, safe)
  // The coin is followed through the calls themselves, which works before Amsterdam too.
  const transfers = logged.filter(({ asset }) => asset.standard !== 'coin')
  const coins = trace.coinMoves
    .filter(({ from, to }) => from === key || to === key)
    .map(
      ({ from, to, amount }): Transfer => ({
        kind: 'transfer',
        asset: { standard: 'coin' },
        from: getAddress(from),
        to: getAddress(to),
        amount,
      }),
    )
  // From the balance itself, since SELFDESTRUCT moves coins without a call.
  const before = (await state.account(key)).balance
  const amount = (overlay.accounts.get(key)?.balance ?? before) - before
  const coinChange: Total[] = amount === 0n ? [] : [{ asset: { standard: 'coin' }, amount }]
  return {
    ...{
      status: statusOf(proposal, trace),
      engine: 'local',
      block: live.safe.block.number,
      gasUsed: trace.gasUsed,
      revertData: trace.revertData,
      halt: trace.halt,
    },
    effects: {
      transfers: [...coins, ...transfers],
      approvals,
      balanceChanges: [...coinChange, ...netChanges(transfers, safe)],
    },
    storage: {
      writes,
      after: await settingsIn(async (slot) => writes.get(slot) ?? state.storage(key, slot)),
      overridden: Object.keys(stateDiff) as Hex[],
    },
  }
}

const needOf = ({ gasUsed, executionGas }: Trace): GasNeed => ({ total: gasUsed, capped: executionGas })

/** For a transaction that succeeds with ample gas, and fails with the cap. */
const moreThan = (cap: bigint): GasNeed => ({ total: cap + 1n, capped: cap + 1n })

async function onNode({ live, proposal, request, stateDiff, block }: Plan, why: string): Promise<Simulation> {
  const overrides = { [proposal.safe]: { stateDiff } }
  // Under Amsterdam a node does not tell the gas that is capped from the gas for new state.
  const cap = forkOf(live.safe.block) === 'amsterdam' ? undefined : gasCapOf(proposal.chainId)
  const [run, underCap] = await Promise.all([
    simulateOnNode(live.rpc, { ...request, gas: undefined }, overrides, block),
    cap === undefined ? undefined : callOnNode(live.rpc, { ...request, gas: cap }, overrides, block),
  ])
  // GS025 and GS026 here mean that the node ignored the overrides.
  if (!run || /475330323[56]/.test(run.revertData)) return skipped(`${why}, and the node cannot simulate it either`)
  const status = statusOf(proposal, run)
  const fitsCap = underCap && statusOf(proposal, underCap) === 'success'
  const used = run.maxUsedGas ?? run.gasUsed ?? 0n
  const measured = { total: used, capped: cap === undefined ? 0n : used }
  const gasNeed = cap !== undefined && fitsCap === false ? largerNeed(measured, moreThan(cap)) : measured
  const effects = run.logs && effectsIn(run.logs, proposal.safe)
  return {
    ...{ status, engine: 'node', block: live.safe.block.number, gasUsed: run.gasUsed, revertData: run.revertData },
    gasNeed: status === 'success' && !fitsCap ? gasNeed : undefined,
    effects: effects && { ...effects, balanceChanges: netChanges(effects.transfers, proposal.safe) },
  }
}

/** Has the node simulate what the embedded EVM could run only in part. */
async function withNode(plan: Plan, local: Simulated, trace: Trace, why: string): Promise<Simulation> {
  const fromNode = await onNode(plan, why)
  if (local.status !== 'success' || fromNode.status === 'reverted') return fromNode
  // Gas that was burned here, on what only the chain can run, is not needed there.
  const gasNeed = trace.burnedGas ? fromNode.gasNeed : largerNeed(needOf(trace), fromNode.gasNeed)
  if (fromNode.status === 'skipped') return { ...local, gasNeed, doubt: why }
  // What the local run saw of the Safe's storage is kept, or one decoy call would switch that check off.
  return { ...local, ...fromNode, gasNeed, effects: fromNode.effects ?? local.effects }
}

/** Runs the transaction on the state fetched so far, with this much gas for its code. */
type Run = (gas: bigint) => Promise<{ overlay: OverlayState; trace: Trace } | Skipped>

/**
 * What a successful run must be given. That is more than it uses, since each call holds back a 64th; or less, if a
 * frame burned all that it had. So where either could matter, it is run again under the cap.
 */
async function gasNeedOf({ live, proposal, request }: Plan, trace: Trace, run: Run): Promise<GasNeed | undefined> {
  const cap = gasCapOf(proposal.chainId)
  if (cap === undefined) return undefined
  const isFarBelow = trace.executionGas + proposal.tx.safeTxGas < cap / 2n
  const isSurelyAbove = trace.executionGas > cap && !trace.burnedGas
  if (isFarBelow || isSurelyAbove) return needOf(trace)
  const { intrinsic } = calldataGas(forkOf(live.safe.block), request.data)
  if (intrinsic > cap) return moreThan(cap)
  const again = await run(cap - intrinsic)
  if (!('trace' in again)) return undefined
  return statusOf(proposal, again.trace) === 'success' ? needOf(again.trace) : moreThan(cap)
}

/** Adds the gas that it needs. Running out of the gas that is simulated says nothing of whether it fails. */
async function withGasNeed(plan: Plan, result: Simulated, trace: Trace, run: Run): Promise<Simulation> {
  if (result.status === 'success') return { ...result, gasNeed: await gasNeedOf(plan, trace, run) }
  // A call that was given only a stipend can run out too.
  const usedItUp = trace.halt === 'out of gas' && trace.executionGas > plan.request.gas / 2n
  if (!usedItUp) return result
  const isBlockLarger = plan.request.gas < plan.live.safe.block.gasLimit
  return { ...(isBlockLarger ? skipped('it needs more gas than is simulated') : result), gasNeed: needOf(trace) }
}

const blockAfter = (block: Block): Block => ({
  ...block,
  number: block.number + 1n,
  slotNumber: block.slotNumber === undefined ? undefined : block.slotNumber + 1n,
  timestamp: BigInt(Math.max(Number(block.timestamp) + 1, Math.floor(Date.now() / 1000))),
})

async function onLocalEvm(plan: Plan, calls: readonly DecodedCall[], signal: AbortSignal): Promise<Simulation> {
  const state = await prefetch(plan, calls)
  const [{ OverlayState }, { TooMuchWork, traceCall }] = await Promise.all([
    import('../../evm/state.js'),
    import('../../evm/trace.js'),
  ])
  const block = blockAfter(plan.live.safe.block)
  const setup = { chainId: plan.proposal.chainId, block, signal, deadline: Date.now() + TIME_LIMIT_MS }
  const run: Run = async (gas) => {
    const overlay = new OverlayState(state)
    try {
      return { overlay, trace: await traceCall(overlay, { ...plan.request, gas }, setup) }
    } catch (error) {
      if (error instanceof TooMuchWork) return skipped(error.message)
      throw error
    }
  }
  let reads = state.wanted
  if (reads <= MOST_READS) await state.fetch()

  for (let round = 0; round < MOST_ROUNDS && reads <= MOST_READS; round++) {
    const ran = await run(plan.request.gas)
    const outcome = 'trace' in ran ? { ...ran, result: await resultOf(plan, state, ran.overlay, ran.trace) } : ran
    reads += state.wanted
    if (reads > MOST_READS || !(await state.fetch())) continue
    if (!('trace' in outcome)) return outcome
    const { result, trace } = outcome
    return trace.unsupported ? withNode(plan, result, trace, trace.unsupported) : withGasNeed(plan, result, trace, run)
  }
  return skipped('it reads more state than is fetched for a simulation')
}

/** A node that lacks the block is no reason to skip: that error is thrown on. */
async function simulatePlan(plan: Plan, calls: readonly DecodedCall[], signal: AbortSignal): Promise<Simulation> {
  try {
    return await (isZkSyncChain(plan.proposal.chainId)
      ? onNode(plan, 'this chain has a virtual machine of its own')
      : onLocalEvm(plan, calls, signal))
  } catch (error) {
    if (hasCode(error, 'cancelled') || isMissingBlock(error)) throw error
    return skipped(hasCode(error, 'network') ? error.message.replace(/\.$/, '') : 'the embedded EVM could not run it')
  }
}

export async function simulate(
  live: LiveSafe,
  proposal: Proposal,
  calls: readonly DecodedCall[],
  sender: Address | undefined,
  signal: AbortSignal,
): Promise<Simulation> {
  if (proposal.tx.nonce < live.safe.nonce) return skipped('its nonce is already used')
  if (proposal.tx.nonce === 2n ** 256n - 1n || proposal.signsChainId !== live.safe.domain.signsChainId)
    return skipped('this Safe can never execute it')
  try {
    return await simulatePlan(planFor(live, proposal, sender), calls, signal)
  } catch (error) {
    if (!isMissingBlock(error)) throw error
    // The newest block was waited for in vain. The nodes that serve state may always be one behind.
    const block = await getBlock(live.rpc, numberToHex(live.safe.block.number - 1n))
    return simulatePlan(planFor({ ...live, safe: { ...live.safe, block } }, proposal, sender), calls, signal)
  }
}
