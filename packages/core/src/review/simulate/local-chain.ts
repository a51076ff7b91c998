import type { Address, Hex } from 'viem'
import { OverlayState, type StateSource, withSlots } from '../../evm/state.js'
import { TooMuchWork, type Trace, type TraceSetup, traceCall } from '../../evm/trace.js'
import type { CallRequest } from '../../evm/types.js'
import type { SafeSettings } from '../../network/safe-state.js'
import { type Executable, executionFor, statusOf } from './execution.js'
import { settingsIn } from './settings.js'

/** Ample for a getter, and too little to hold the review up. */
const VIEW_GAS = 500_000n

export interface Run {
  trace: Trace
  /** What it wrote. */
  overlay: OverlayState
}

export interface ExecutionRun extends Run {
  succeeded: boolean
  request: CallRequest & { gas: bigint }
  /** The slots of the Safe that were set for the run. */
  overridden: Hex[]
}

/** A state of the chain on the embedded EVM. Running something on it never changes it. */
export class LocalChain {
  constructor(
    readonly state: StateSource,
    readonly setup: TraceSetup,
  ) {}

  after({ overlay }: Run): LocalChain {
    return new LocalChain(overlay.asSource(), this.setup)
  }

  later(seconds: bigint): LocalChain {
    const { block } = this.setup
    return new LocalChain(this.state, { ...this.setup, block: { ...block, timestamp: block.timestamp + seconds } })
  }

  settingsOf(safe: Address): Promise<SafeSettings> {
    return settingsIn((slot) => this.state.storage(safe.toLowerCase() as Hex, slot))
  }

  /** It throws `TooMuchWork` if the run is given up. */
  async run(request: CallRequest & { gas: bigint; gasPrice?: bigint }, state = this.state): Promise<Run> {
    const overlay = new OverlayState(state)
    return { overlay, trace: await traceCall(overlay, request, this.setup) }
  }

  async execute(
    transaction: Executable,
    settings: SafeSettings,
    sender?: Address,
    gas?: bigint,
  ): Promise<ExecutionRun> {
    const { request, stateDiff } = executionFor(transaction, settings, this.setup.block, sender)
    const run = await this.run(
      { ...request, gas: gas ?? request.gas },
      withSlots(this.state, transaction.safe, stateDiff),
    )
    const succeeded = statusOf(transaction, run.trace) === 'success'
    return { ...run, succeeded, request, overridden: Object.keys(stateDiff) as Hex[] }
  }

  /** The number that a getter returns. `undefined` if it gives none. */
  async readNumber(to: Address, data: Hex): Promise<bigint | undefined> {
    // From an account that is fetched already, which saves a round trip.
    const request = { from: this.setup.watched, to, data, gas: VIEW_GAS }
    const returned = (await this.run(request).catch(unlessTooMuch))?.trace.returned
    return returned && returned.length >= 66 ? BigInt(returned.slice(0, 66)) : undefined
  }
}

export function unlessTooMuch(error: unknown): undefined {
  if (error instanceof TooMuchWork) return undefined
  throw error
}
