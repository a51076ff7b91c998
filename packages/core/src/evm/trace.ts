import { createEVM, type EVMResult, type Message } from '@ethereumjs/evm'
import { bytesToHex } from '@ethereumjs/util'
import type { Hex } from 'viem'
import type { Block, CallRequest } from '../network/eth.js'
import type { Log } from '../safe/events.js'
import { throwIfCancelled } from '../waiting.js'
import { logsOf, rulesFor, runCall, transactionGas } from './machine.js'
import type { OverlayState } from './state.js'

/** Enough for a full block of ordinary work. Every loop passes one on each turn. */
const MOST_JUMPS = 400_000
/** A precompile runs in one piece, so a costly call to one could not be stopped. */
const PRECOMPILE_GAS = 1_500_000n
const BREATHE_EVERY_MS = 40
/** `GS013`, as it stands inside revert data. */
const INNER_CALL_FAILED = '4753303133'

export interface CoinMove {
  from: Hex
  to: Hex
  amount: bigint
}

export interface Trace {
  /** `undefined` if it reverted or halted. */
  returned?: Hex
  /** The last reason that any frame gave, since Safes and batches drop their inner calls' reasons. */
  revertData: Hex
  halt?: string
  gasUsed: bigint
  logs: Log[]
  coinMoves: CoinMove[]
  /** Addresses that may be precompiles of this chain's own, which cannot run here. */
  foreign: Hex[]
}

/** The run was given up: it says nothing either way. */
export class TooMuchWork extends Error {}

export interface TraceSetup {
  chainId: string
  block: Block
  signal: AbortSignal
  deadline: number
}

export async function traceCall(
  state: OverlayState,
  request: CallRequest & { gas: bigint; gasPrice: bigint },
  { chainId, block, signal, deadline }: TraceSetup,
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
  const evm = await createEVM({ common: rulesFor(chainId), stateManager: state, customOpcodes: [jumpDestination] })

  const coinMoves: CoinMove[] = []
  const frames: { firstMove: number; message: Message; isCapped: boolean }[] = []
  const foreign = new Set<Hex>()
  let revertData: Hex = '0x'
  let halt: string | undefined
  let wasStarved = false
  evm.events.on('beforeMessage', (message: Message, resume?: () => void) => {
    const isCapped =
      message.to !== undefined &&
      evm.getPrecompile(message.codeAddress) !== undefined &&
      message.gasLimit > PRECOMPILE_GAS
    if (isCapped) message.gasLimit = PRECOMPILE_GAS
    frames.push({ firstMove: coinMoves.length, message, isCapped })
    if (Date.now() < nextBreath) resume?.()
    else void breathe().then(resume)
  })
  evm.events.on('afterMessage', ({ execResult, createdAddress }: EVMResult) => {
    const frame = frames.pop()
    if (!frame) return
    const { caller, to = createdAddress, value, delegatecall, data, code } = frame.message
    const isBare = code === undefined || (code instanceof Uint8Array && code.length <= 1)
    if (to && isBare && data.length > 0 && BigInt(to.toString()) < 0x2000n && BigInt(to.toString()) > 0n)
      foreign.add(to.toString())
    if (execResult.exceptionError) {
      coinMoves.length = frame.firstMove
      wasStarved ||= frame.isCapped && execResult.exceptionError.error === 'out of gas'
      const returned = bytesToHex(execResult.returnValue)
      if (execResult.exceptionError.error !== 'revert') halt = execResult.exceptionError.error
      else if (returned !== '0x' && !(returned.includes(INNER_CALL_FAILED) && (revertData !== '0x' || halt)))
        [revertData, halt] = [returned, undefined]
    } else if (to && value > 0n && !delegatecall)
      coinMoves.splice(frame.firstMove, 0, { from: caller.toString(), to: to.toString(), amount: value })
  })

  const result = await runCall(evm, request, block)
  if (wasStarved) throw new TooMuchWork('it makes too costly a call to a precompile')
  return {
    returned: result.exceptionError ? undefined : bytesToHex(result.returnValue),
    gasUsed: transactionGas(request.data, result.executionGasUsed),
    logs: logsOf(result),
    foreign: [...foreign],
    ...{ revertData, halt, coinMoves },
  }
}
