import { createEVM, type EVMResult, type ExecResult, type Message } from '@ethereumjs/evm'
import { bytesToHex } from '@ethereumjs/util'
import type { Hex } from 'viem'
import type { Log } from '../safe/events.js'
import { throwIfCancelled } from '../waiting.js'
import { forkOf, transactionGas } from './fork.js'
import { logsOf, rulesFor, runCall } from './machine.js'
import type { OverlayState } from './state.js'
import type { Block, CallRequest } from './types.js'

/** Enough for a full block of ordinary work. Every loop passes one on each turn. */
const MOST_JUMPS = 400_000
/** A precompile runs in one piece, so a costly call to one could not be stopped. */
const PRECOMPILE_GAS = 1_500_000n
const BREATHE_EVERY_MS = 40
/** `GS013`, as it stands inside revert data. */
const INNER_CALL_FAILED = '4753303133'
/** The one opcode that is invalid by design. Any other that is unknown here may be known to the chain. */
const INVALID = 0xfe
/** Chains keep their own precompiles below this address. */
const PRECOMPILES_END = 0x2000n
const STYLUS_PREFIX = '0xeff000'

export interface CoinMove {
  from: Hex
  to: Hex
  amount: bigint
}

/** A call that the watched account made and that stood, with all that happened inside it. */
interface WatchedCall {
  to: Hex
  data: Hex
  returned: Hex
  logs: Log[]
  coinMoves: CoinMove[]
}

export interface Trace {
  /** `undefined` if it reverted or halted. */
  returned?: Hex
  /** How the outermost frame ended, which is all that a node tells. */
  ending: { error?: string; data: Hex }
  /** The last reason that any frame gave, since Safes and batches drop their inner calls' reasons. */
  revertData: Hex
  halt?: string
  /** Before refunds. */
  gasUsed: bigint
  /** `gasUsed` without the gas for new state, which Amsterdam counts apart (EIP-8037). */
  executionGas: bigint
  /** A frame halted and lost all the gas that it was given, so a run with less would use less. */
  burnedGas: boolean
  logs: Log[]
  coinMoves: CoinMove[]
  /** The outermost ones only. */
  watchedCalls: WatchedCall[]
  created: Hex[]
  /** The most that one call used which a proxy's implementation made: for a Safe, its transaction's own call. */
  innerGas: bigint
  /** The first thing that it does which the chain may be able to run, and this EVM cannot. */
  unsupported?: string
}

/** The run was given up: it says nothing either way. */
export class TooMuchWork extends Error {}

export interface TraceSetup {
  chainId: string
  block: Block
  signal: AbortSignal
  deadline: number
  /** The account whose own calls are listed. */
  watched: Hex
}

function unsupportedIn(message: Message, { exceptionError, runState }: ExecResult): string | undefined {
  const { to, data, code = new Uint8Array() } = message
  if (!(code instanceof Uint8Array)) return undefined
  const place = BigInt(to?.toString() ?? 0)
  if (place > 0n && place < PRECOMPILES_END && code.length <= 1 && data.length > 0)
    return `it calls ${to}, which may be a precompile of this chain's own`
  const opcode = runState?.code[runState.programCounter]
  if (exceptionError?.error !== 'invalid opcode' || opcode === undefined || opcode === INVALID) return undefined
  const contract = to ? message.codeAddress.toString() : 'a new contract'
  return bytesToHex(code.subarray(0, 3)) === STYLUS_PREFIX
    ? `it calls ${contract}, which is a Stylus program`
    : `${contract} uses the opcode ${bytesToHex(Uint8Array.of(opcode))}, which the embedded EVM lacks`
}

export async function traceCall(
  state: OverlayState,
  request: CallRequest & { gas: bigint; gasPrice?: bigint },
  { chainId, block, signal, deadline, watched }: TraceSetup,
): Promise<Trace> {
  let jumps = 0
  let nextBreath = Date.now() + BREATHE_EVERY_MS
  /** Lets the terminal draw, and Ctrl-C be heard. */
  async function breathe(): Promise<void> {
    await new Promise<void>((resolve) => setTimeout(resolve, 0))
    nextBreath = Date.now() + BREATHE_EVERY_MS
  }
  // Counting in JUMPDEST costs almost nothing, unlike listening to every step.
  const jumpDestination = {
    opcode: 0x5b,
    opcodeName: 'JUMPDEST',
    baseFee: 1,
    logicFunction(): void {
      throwIfCancelled(signal)
      if (++jumps > MOST_JUMPS) throw new TooMuchWork('it loops for too long')
      if (Date.now() > deadline) throw new TooMuchWork('it takes too long to run')
    },
  }
  const fork = forkOf(block)
  const common = rulesFor(chainId, fork)
  const evm = await createEVM({ common, stateManager: state, customOpcodes: [jumpDestination] })
  // Only Amsterdam draws on this. New state is paid from it, and leaves `request.gas` to the code.
  evm.stateGasReservoir = block.gasLimit

  const coinMoves: CoinMove[] = []
  const watchedCalls: WatchedCall[] = []
  const created: Hex[] = []
  const frames: { firstMove: number; firstCall: number; message: Message; isCapped: boolean }[] = []
  let innerGas = 0n
  let unsupported: string | undefined
  let burnedGas = false
  let revertData: Hex = '0x'
  let halt: string | undefined
  let wasStarved = false
  evm.events.on('beforeMessage', (message: Message, resume?: () => void) => {
    const isCapped =
      message.to !== undefined &&
      evm.getPrecompile(message.codeAddress) !== undefined &&
      message.gasLimit > PRECOMPILE_GAS
    if (isCapped) message.gasLimit = PRECOMPILE_GAS
    frames.push({ firstMove: coinMoves.length, firstCall: watchedCalls.length, message, isCapped })
    if (Date.now() < nextBreath) resume?.()
    else void breathe().then(resume)
  })
  evm.events.on('afterMessage', ({ execResult, createdAddress }: EVMResult) => {
    const frame = frames.pop()
    if (!frame) return
    const { caller, to = createdAddress, value, delegatecall } = frame.message
    unsupported ??= unsupportedIn(frame.message, execResult)
    if (execResult.exceptionError) {
      coinMoves.length = frame.firstMove
      watchedCalls.length = frame.firstCall
      wasStarved ||= frame.isCapped && execResult.exceptionError.error === 'out of gas'
      burnedGas ||= execResult.exceptionError.error !== 'revert'
      const returned = bytesToHex(execResult.returnValue)
      if (execResult.exceptionError.error !== 'revert') halt = execResult.exceptionError.error
      else if (returned !== '0x' && !(returned.includes(INNER_CALL_FAILED) && (revertData !== '0x' || halt)))
        [revertData, halt] = [returned, undefined]
      return
    }
    if (createdAddress) created.push(createdAddress.toString())
    if (frames.length === 2 && execResult.executionGasUsed > innerGas) innerGas = execResult.executionGasUsed
    if (!to || delegatecall) return
    if (value > 0n) coinMoves.splice(frame.firstMove, 0, { from: caller.toString(), to: to.toString(), amount: value })
    if (caller.toString() !== watched.toLowerCase() || frame.message.isStatic) return
    // It takes the place of any that lie inside it.
    watchedCalls.length = frame.firstCall
    const [data, returned] = [bytesToHex(frame.message.data), bytesToHex(execResult.returnValue)]
    watchedCalls.push({
      to: to.toString(),
      data,
      returned,
      logs: logsOf(execResult),
      coinMoves: coinMoves.slice(frame.firstMove),
    })
  })

  const result = await runCall(evm, request, block)
  if (wasStarved) throw new TooMuchWork('it makes too costly a call to a precompile')
  const stateGas = block.gasLimit - evm.stateGasReservoir
  const data = bytesToHex(result.returnValue)
  return {
    returned: result.exceptionError ? undefined : data,
    ending: { error: result.exceptionError?.error, data },
    gasUsed: transactionGas(fork, request.data, result.executionGasUsed + stateGas),
    executionGas: transactionGas(fork, request.data, result.executionGasUsed),
    logs: logsOf(result),
    ...{ revertData, halt, coinMoves, watchedCalls, created, innerGas, burnedGas, unsupported },
  }
}
