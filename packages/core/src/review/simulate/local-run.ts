import { type Address, type Hex, zeroHash } from 'viem'
import { withChecksum } from '../../abi/checksum.js'
import { calldataGas, forkOf } from '../../evm/fork.js'
import type { StateSource } from '../../evm/state.js'
import { type CoinMove, TooMuchWork, type Trace, type TraceSetup } from '../../evm/trace.js'
import type { SafeSettings } from '../../network/safe-state.js'
import { COIN, type Total, type Transfer, transfer } from '../../protocols/actions.js'
import type { Log } from '../../safe/events.js'
import type { Proposal } from '../../safe/proposal.js'
import { effectsIn, netChanges } from './effects.js'
import { isBareCall, type SimulationRequest } from './execution.js'
import { type GasNeed, gasCapOf, moreThan, needOf } from './gas-need.js'
import { type ExecutionRun, LocalChain, type Run, unlessTooMuch } from './local-chain.js'
import { runProbes } from './probes.js'
import { type MadeCall, type Simulated, type Skipped, skipped } from './simulation.js'

/** One pass over the state fetched so far. It counts only if it has read nothing else. */
export interface LocalRun {
  result: Simulated
  trace: Trace
  /** What the transaction must be given. It may take another run, so it is asked for once. */
  gasNeed(): Promise<GasNeed | undefined>
  gasGiven: bigint
}

/** `undefined` if it fails, or cannot be run here. */
async function runEarlier(chain: LocalChain, earlier: Proposal, settings: SafeSettings): Promise<Run | undefined> {
  const { safe, tx } = earlier
  if (!isBareCall(earlier, settings)) {
    const run = await chain.execute(earlier, settings).catch(unlessTooMuch)
    return run?.succeeded && !run.trace.unsupported ? run : undefined
  }
  const { to, value, data } = tx
  const isCovered = (await chain.state.account(safe.toLowerCase() as Hex)).balance >= value
  const gas = gasCapOf(earlier.chainId) ?? chain.setup.block.gasLimit
  const run = isCovered ? await chain.run({ from: safe, to, value, data, gas }).catch(unlessTooMuch) : undefined
  return run?.trace.returned !== undefined && !run.trace.unsupported ? run : undefined
}

/** One that fails is passed over: it could only be replaced. */
export async function applyEarlier(
  start: LocalChain,
  today: SafeSettings,
  earlier: readonly Proposal[],
): Promise<{ chain: LocalChain; settings: SafeSettings; applied: Hex[]; runs: Run[] }> {
  const applied: Hex[] = []
  const runs: Run[] = []
  let [chain, settings] = [start, today]
  for (const transaction of earlier) {
    const run = await runEarlier(chain, transaction, settings)
    if (!run) continue
    chain = chain.after(run)
    applied.push(transaction.safeTxHash)
    runs.push(run)
    const { safe } = transaction
    if (run.overlay.slots.has(safe.toLowerCase() as Hex)) settings = await chain.settingsOf(safe)
  }
  return { chain, settings, applied, runs }
}

/** The coin is followed through the calls themselves, which works before Amsterdam too. */
function transfersIn({ logs, coinMoves }: { logs: Log[]; coinMoves: CoinMove[] }, safe: Address): Transfer[] {
  const coins = coinMoves.map(({ from, to, amount }) => transfer(COIN, withChecksum(from), withChecksum(to), amount))
  return [...coins, ...effectsIn(logs, safe).allTransfers.filter(({ asset }) => asset.standard !== 'coin')]
}

/**
 * What a successful run must be given. That is more than it uses, since each call holds back a 64th; or less, if a
 * frame burned all that it had. So where either could matter, it is run again under the cap.
 */
async function gasNeedOf(
  { live, proposal }: SimulationRequest,
  { trace, request }: ExecutionRun,
  runWith: (gas: bigint) => Promise<ExecutionRun | undefined>,
): Promise<GasNeed | undefined> {
  const cap = gasCapOf(proposal.chainId)
  if (cap === undefined) return undefined
  const isFarBelow = trace.executionGas + proposal.tx.safeTxGas < cap / 2n
  const isSurelyAbove = trace.executionGas > cap && !trace.burnedGas
  if (isFarBelow || isSurelyAbove) return needOf(trace)
  const { intrinsic } = calldataGas(forkOf(live.safe.block), request.data)
  if (intrinsic > cap) return moreThan(cap)
  const again = await runWith(cap - intrinsic)
  return again && (again.succeeded ? needOf(again.trace) : moreThan(cap))
}

async function runAll(start: LocalChain, request: SimulationRequest): Promise<LocalRun> {
  const { proposal, sender, live } = request
  const { safe } = proposal
  const key = safe.toLowerCase() as Hex
  const { chain: before, settings, applied } = await applyEarlier(start, live.safe, request.earlier)
  const run = await before.execute(proposal, settings, sender)
  const { trace, overlay, overridden } = run
  const after = before.after(run)
  const settingsAfter = await after.settingsOf(safe)

  const allTransfers = transfersIn(trace, safe)
  const transfers = allTransfers.filter(({ from, to }) => from === safe || to === safe)
  const { approvals, reported: everyReport } = effectsIn(trace.logs, safe)
  // A new contract's first owner and first code take nothing from anyone.
  const reported = everyReport.filter(({ contract }) => !trace.created.includes(contract.toLowerCase() as Hex))
  const madeCalls = trace.watchedCalls.map(
    ({ to, data, returned, ...inside }): MadeCall => ({
      call: { to: withChecksum(to), data },
      returnedFalse: returned === zeroHash,
      transfers: transfersIn(inside, safe),
    }),
  )
  const guards = { old: settings.guard, settingsAfter }
  const probes = await runProbes(request, { today: start, before, after, run, allTransfers, reported, guards })

  // From the balances themselves: SELFDESTRUCT moves coins without a call, and a token may misreport.
  const coinChange = (await after.state.account(key)).balance - (await before.state.account(key)).balance
  const measured = probes.mismatches.filter(({ holder }) => holder === safe)
  const balanceChanges: Total[] = [
    { asset: COIN, amount: coinChange },
    ...netChanges(transfers, safe).filter(
      ({ asset }) => 'token' in asset && !measured.some(({ token }) => token === asset.token),
    ),
    ...measured.map(({ token, actual }): Total => ({ asset: { standard: 'erc20', token }, amount: actual })),
  ].filter(({ amount }) => amount !== 0n)

  const { gasUsed, revertData, halt, innerGas } = trace
  const result: Simulated = {
    ...{ status: run.succeeded ? 'success' : 'reverted', engine: 'local', block: live.safe.block.number },
    ...{ gasUsed, innerGas, revertData, halt, applied, madeCalls, reported, probes },
    effects: { transfers, approvals, balanceChanges },
    storage: { writes: overlay.slots.get(key) ?? new Map(), before: settings, after: settingsAfter, overridden },
  }
  const runWith = (gas: bigint) => before.execute(proposal, settings, sender, gas).catch(unlessTooMuch)
  return { result, trace, gasGiven: run.request.gas, gasNeed: () => gasNeedOf(request, run, runWith) }
}

/** Runs the earlier transactions, the transaction itself, and then the probes. */
export async function runLocally(
  state: StateSource,
  setup: TraceSetup,
  request: SimulationRequest,
): Promise<LocalRun | Skipped> {
  try {
    return await runAll(new LocalChain(state, setup), request)
  } catch (error) {
    if (error instanceof TooMuchWork) return skipped(error.message)
    throw error
  }
}
