import { type Address, type Hex, keccak256, numberToHex, stringToHex } from 'viem'
import { networkError } from '../../errors.js'
import { OverlayState } from '../../evm/state.js'
import { StateHistory } from '../../evm/state-history.js'
import type { Trace } from '../../evm/trace.js'
import type { Block } from '../../evm/types.js'
import type { LiveSafe, SafeSettings } from '../../network/safe-state.js'
import { gasFor } from '../../review/simulate/execution.js'
import { LocalChain, type Run, unlessTooMuch } from '../../review/simulate/local-chain.js'
import { applyEarlier } from '../../review/simulate/local-run.js'
import { blockAfter } from '../../review/simulate/on-evm.js'
import { RemoteState } from '../../review/simulate/remote-state.js'
import type { Proposal } from '../../safe/proposal.js'
import { SLOTS, word } from '../../safe/slots.js'
import { type Call, hashTransaction, NO_REFUND } from '../../safe/transaction.js'

const MOST_ROUNDS = 200
/** For one run, with the time that its reads take. */
const RUN_SECONDS = 60

/** A digest of all that a caller sees of a call. */
export const resultDigest = ({ returned, logs, coinMoves }: Pick<Trace, 'returned' | 'logs' | 'coinMoves'>): Hex =>
  keccak256(
    stringToHex(JSON.stringify([returned, logs, coinMoves.map(({ from, to, amount }) => [from, to, `${amount}`])])),
  )

/** What is kept of a script's call. Of one that returns and logs nothing, only its writes show what it did. */
export function seenDigest({ trace, overlay }: Run): Hex {
  const result = resultDigest(trace)
  if (trace.returned !== '0x' || trace.logs.length > 0) return result
  const writes = [...overlay.slots].map(([address, written]) => [address, [...written]])
  return keccak256(stringToHex(JSON.stringify([result, writes])))
}

/** The chain on the embedded EVM, at one block and after a Safe's queue. All that runs on it shares the next block, as a batch does. */
export class Fork {
  readonly history: StateHistory
  readonly block: Block
  readonly safe: Address
  settings: SafeSettings
  /** The queued transactions that fail. */
  passedOver: Proposal[] = []

  constructor(
    readonly live: LiveSafe,
    state: RemoteState,
    private readonly signal: AbortSignal,
  ) {
    this.history = new StateHistory(state)
    this.block = blockAfter(live.safe.block)
    this.safe = live.safe.domain.safe
    this.settings = live.safe
  }

  chainAt(version?: number): LocalChain {
    const { block, signal, safe } = this
    const deadline = Date.now() + RUN_SECONDS * 1000
    const { chainId } = this.live.safe.domain
    return new LocalChain(this.history.at(version), { chainId, block, signal, deadline, watched: safe })
  }

  async applyQueue(earlier: readonly Proposal[]): Promise<void> {
    const { runs, applied, settings } = await applyEarlier(this.chainAt(), this.live.safe, earlier)
    for (const { overlay } of runs) this.history.add(overlay)
    this.settings = settings
    this.passedOver = earlier.filter(({ safeTxHash }) => !applied.includes(safeTxHash))
  }

  /** Most of the queue is run as plain calls, which leave the Safe's nonce where it was. */
  setNonce(nonce: bigint): void {
    const overlay = new OverlayState(this.history.at())
    overlay.slots.set(this.safe.toLowerCase() as Hex, new Map([[SLOTS.nonce, word(nonce)]]))
    this.history.add(overlay)
  }

  /** A plain call with the Safe as its sender. It changes nothing until its overlay is added to the history. */
  callAsSafe({ to, value, data }: Call, chain = this.chainAt()): Promise<Run> {
    return chain.run({ from: this.safe, to, value, data, gas: gasFor(this.block) })
  }

  /** Only the Safe's own code can make a delegatecall. */
  private async delegatecall({ to, value, data }: Call): Promise<Run | undefined> {
    const { domain, nonce } = this.live.safe
    const chain = this.chainAt()
    const tx = { ...NO_REFUND, to, value, data, operation: 1 as const, nonce }
    const transaction = { safe: this.safe, tx, safeTxHash: hashTransaction(domain, tx).safeTxHash }
    const run = await chain.execute(transaction, await chain.settingsOf(this.safe))
    return run.succeeded ? run : undefined
  }

  /** Makes the calls one by one. Each that fails is passed over, and is `undefined` in the result. */
  async apply(calls: readonly Call[]): Promise<(Run | undefined)[]> {
    const runs: (Run | undefined)[] = []
    for (const call of calls) {
      const run = await (call.operation === 1 ? this.delegatecall(call) : this.callAsSafe(call)).catch(unlessTooMuch)
      const succeeded = run?.trace.returned !== undefined
      if (succeeded) this.history.add(run.overlay)
      runs.push(succeeded ? run : undefined)
    }
    return runs
  }
}

/**
 * Does `work` on a new fork, again and again, fetching in one round trip all that the last try read. What is run on the
 * fork afterwards fetches as it goes.
 */
export async function onFork<Result>(
  live: LiveSafe,
  queue: readonly Proposal[],
  signal: AbortSignal,
  work: (fork: Fork) => Promise<Result>,
): Promise<{ fork: Fork; result: Result }> {
  const state = new RemoteState(live.rpc, numberToHex(live.safe.block.number))
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const fork = new Fork(live, state, signal)
    await fork.applyQueue(queue)
    const result = await work(fork)
    if (!(await state.fetch())) continue
    fork.history.readFrom(state.onDemand())
    return { fork, result }
  }
  throw networkError('The queue and the draft read more state than is fetched for them.', 'Make the draft shorter.')
}
