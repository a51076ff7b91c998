import { type Address, getAddress, type Hex, numberToHex } from 'viem'
import { hasCode } from '../errors.js'
import { RemoteState } from '../evm/remote-state.js'
import type { OverlayState } from '../evm/state.js'
import type { Trace } from '../evm/trace.js'
import { type CallRequest, callParameters } from '../network/eth.js'
import { type NodeRun, simulateOnNode } from '../network/node-simulation.js'
import { unlessRefused } from '../network/rpc.js'
import type { SafeSettings } from '../network/safe-state.js'
import { encodeExecution } from '../safe/abi.js'
import { executionIn } from '../safe/events.js'
import type { Proposal } from '../safe/proposal.js'
import { approvalBy, packSignatures } from '../safe/signatures.js'
import { mappingSlot, SLOTS, word } from '../safe/slots.js'
import type { Approval, Total, Transfer } from './actions.js'
import { effectsIn, netChanges } from './effects.js'
import { settingsIn, slotsOf } from './settings-model.js'
import type { Live } from './standing.js'
import type { Step } from './steps.js'

const MOST_ROUNDS = 24
const MOST_READS = 10_000
const MOST_GAS = 60_000_000n
const MOST_ACCESS_LISTS = 16
const TIME_LIMIT_MS = 20_000
/** Their contracts are built for another virtual machine. */
const ZKSYNC_CHAINS = ['324', '300', '232']

export interface Skipped {
  status: 'skipped'
  reason: string
}

export interface Simulated {
  status: 'success' | 'reverted'
  engine: 'local' | 'node'
  block: bigint
  gasUsed?: bigint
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
  live: Live
  proposal: Proposal
  request: CallRequest & { gas: bigint; gasPrice: bigint }
  /** Slots of the Safe that are set for the run. */
  stateDiff: Record<Hex, Hex>
  block: Hex
}

/** The real `execTransaction`, with the nonce moved on and enough owners taken to have approved. The threshold stays. */
function planFor(live: Live, proposal: Proposal, sender: Address | undefined): Plan {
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
  steps: readonly Step[],
): Promise<RemoteState> {
  const state = new RemoteState(rpc, block, { [proposal.safe.toLowerCase()]: stateDiff })
  const calls = steps.filter((step) => step.actor === proposal.safe && !step.deferred).slice(0, MOST_ACCESS_LISTS)
  state.want(proposal.safe, [...slotsOf(safe).keys(), word(6)])
  for (const address of [safe.singleton, safe.guard, request.from, ...calls.map(({ to }) => to)])
    if (address) state.want(address)
  const tracing = { tracer: 'prestateTracer', stateOverrides: { [proposal.safe]: { stateDiff } } }
  const [trace, lists] = await Promise.all([
    rpc.request('debug_traceCall', callParameters(request), block, tracing).catch(unlessRefused),
    // Few nodes take overrides here, so the Safe's calls are listed one by one.
    Promise.all(
      calls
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
  const { transfers, approvals } = effectsIn(trace.logs, safe)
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

async function onNode({ live, proposal, request, stateDiff, block }: Plan, why: string): Promise<Simulation> {
  const run = await simulateOnNode(live.rpc, { ...request, gas: undefined }, { [proposal.safe]: { stateDiff } }, block)
  // GS025 and GS026 here mean that the node ignored the overrides.
  if (!run || /475330323[56]/.test(run.revertData)) return skipped(`${why}, and the node cannot simulate it either`)
  const effects = run.logs && effectsIn(run.logs, proposal.safe)
  return {
    ...{
      status: statusOf(proposal, run),
      engine: 'node',
      block: live.safe.block.number,
      gasUsed: run.gasUsed,
      revertData: run.revertData,
    },
    effects: effects && { ...effects, balanceChanges: netChanges(effects.transfers, proposal.safe) },
  }
}

async function onLocalEvm(plan: Plan, steps: readonly Step[], signal: AbortSignal): Promise<Simulation> {
  const state = await prefetch(plan, steps)
  const [{ OverlayState }, { TooMuchWork, traceCall }] = await Promise.all([
    import('../evm/state.js'),
    import('../evm/trace.js'),
  ])
  const { block } = plan.live.safe
  const next = {
    ...block,
    number: block.number + 1n,
    timestamp: BigInt(Math.max(Number(block.timestamp) + 1, Math.floor(Date.now() / 1000))),
  }
  const setup = { chainId: plan.proposal.chainId, block: next, signal, deadline: Date.now() + TIME_LIMIT_MS }
  let reads = state.wanted
  if (reads <= MOST_READS) await state.fetch()

  for (let round = 0; round < MOST_ROUNDS && reads <= MOST_READS; round++) {
    const overlay = new OverlayState(state)
    const trace = await traceCall(overlay, plan.request, setup).catch((error: unknown) => {
      if (error instanceof TooMuchWork) return error
      throw error
    })
    const result = trace instanceof TooMuchWork ? skipped(trace.message) : await resultOf(plan, state, overlay, trace)
    reads += state.wanted
    if (reads > MOST_READS || !(await state.fetch())) continue
    if (trace instanceof TooMuchWork) return result
    if (trace.foreign[0] && result.status !== 'skipped') {
      const why = `it calls ${trace.foreign[0]}, which may be a precompile of this chain's own`
      const fromNode = await onNode(plan, why)
      // What the local run saw of the Safe's storage is kept, or one decoy call would switch that check off.
      if (result.status !== 'success') return fromNode
      return fromNode.status === 'success'
        ? { ...result, ...fromNode, effects: fromNode.effects ?? result.effects }
        : fromNode.status === 'skipped'
          ? { ...result, doubt: why }
          : fromNode
    }
    return !trace.returned && trace.halt === 'out of gas' && plan.request.gas < block.gasLimit
      ? skipped('it needs more gas than is simulated')
      : result
  }
  return skipped('it reads more state than is fetched for a simulation')
}

export async function simulate(
  live: Live,
  proposal: Proposal,
  steps: readonly Step[],
  sender: Address | undefined,
  signal: AbortSignal,
): Promise<Simulation> {
  if (proposal.tx.nonce < live.safe.nonce) return skipped('its nonce is already used')
  if (proposal.tx.nonce === 2n ** 256n - 1n || proposal.signsChainId !== live.safe.domain.signsChainId)
    return skipped('this Safe can never execute it')
  const plan = planFor(live, proposal, sender)
  try {
    return await (ZKSYNC_CHAINS.includes(proposal.chainId)
      ? onNode(plan, 'this chain has a virtual machine of its own')
      : onLocalEvm(plan, steps, signal))
  } catch (error) {
    if (hasCode(error, 'cancelled')) throw error
    return skipped(hasCode(error, 'network') ? error.message.replace(/\.$/, '') : 'the embedded EVM could not run it')
  }
}
