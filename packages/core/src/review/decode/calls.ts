import { type Address, type Hex, keccak256, stringToHex } from 'viem'
import { type Decoding, decodeCall } from '../../abi/decode.js'
import type { AbiEntry } from '../../abi/entries.js'
import type { KnownContract } from '../../safe/deployments.js'
import { MAX_CALLS, unpackCalls } from '../../safe/multisend.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Call, SafeTransaction } from '../../safe/transaction.js'
import { builtInsFor, LIBRARY_FUNCTIONS, libraryEntries } from '../built-in-abis.js'

export const MAX_DEPTH = 32

export type Refund = Pick<SafeTransaction, 'gasPrice' | 'gasToken' | 'baseGas' | 'refundReceiver'>

export interface NamedAbi {
  source: string
  entries: readonly AbiEntry[]
}

/** A call, and the calls that are known to lie inside it. */
export interface DecodedCall extends Call {
  /** Its place, as in `2.1`. The transaction's own call has none. */
  path: string
  /** Who makes the call: the Safe, a Safe that it drives, or a timelock. */
  actor: Address
  /** It is only scheduled or approved now, and made later. */
  deferred: boolean
  /** The official library that it calls. */
  library?: KnownContract
  decoding?: Decoding
  /** Where a decoding that is not built in came from. Only built-in ones are given a meaning. */
  abiSource?: string
  /** Present if this call is a whole Safe transaction. */
  refund?: Refund
  /** The transaction behind an `approveHash`. */
  approves?: Proposal
  problem?: 'malformed' | 'too-many' | 'too-deep'
  children: DecodedCall[]
}

/** What decoding may draw on. Each answer is already at hand, so decoding itself waits for nothing. */
export interface Knowledge {
  contractAt(address: Address): KnownContract | undefined
  abisFor?(address: Address): readonly NamedAbi[]
  transactionFor?(safe: Address, hash: Hex): Proposal | undefined
}

interface Inner {
  calls: (Call & { refund?: Refund })[]
  actor: Address
  deferred?: boolean
  problem?: DecodedCall['problem']
}

const callOf = (to: unknown, value: unknown, data: unknown, operation: unknown = 0n): Call => ({
  to: to as Address,
  value: (value ?? 0n) as bigint,
  data: (data ?? '0x') as Hex,
  operation: operation === 0n ? 0 : 1,
})

function innerCalls(step: DecodedCall, { entry, args }: Decoding, room: number): Inner | undefined {
  const [first, second, third, fourth] = args
  // Under a delegatecall a library acts as its caller.
  const actor = step.operation === 1 ? step.actor : step.to
  const deferred = /^(schedule|queue)/.test(entry.name)
  switch (entry.name) {
    case 'multiSend': {
      const { calls, problem } = unpackCalls(first as Hex, room)
      const isLate = step.library?.version.startsWith('1.5') === true
      // From 1.5.0 the library reads the zero address as its caller.
      return {
        actor,
        problem,
        calls: calls.map((call) => (isLate && BigInt(call.to) === 0n ? { ...call, to: actor } : call)),
      }
    }
    case 'execTransaction': {
      const [baseGas, gasPrice, gasToken, refundReceiver] = args.slice(5) as [bigint, bigint, Address, Address]
      return {
        actor,
        calls: [{ ...callOf(first, second, third, fourth), refund: { baseGas, gasPrice, gasToken, refundReceiver } }],
      }
    }
    case 'simulate':
    case 'execTransactionFromModule':
    case 'execTransactionFromModuleReturnData':
      return { actor, calls: [callOf(first, second, third, fourth)] }
    case 'approveHash':
      return step.approves && { actor, deferred: true, calls: [{ ...step.approves.tx, refund: step.approves.tx }] }
    case 'schedule':
    case 'execute':
      return { actor, deferred, calls: [callOf(first, second, third)] }
    case 'scheduleBatch':
    case 'executeBatch': {
      const [targets, values, payloads] = args as [Address[], bigint[], Hex[]]
      const calls = targets.slice(0, room).map((target, index) => callOf(target, values[index], payloads[index]))
      return { actor, deferred, calls, problem: targets.length > room ? 'too-many' : undefined }
    }
    case 'queueTransaction':
    case 'executeTransaction':
      return {
        actor,
        deferred,
        calls: [
          callOf(
            first,
            second,
            third === '' ? fourth : keccak256(stringToHex(String(third))).slice(0, 10) + String(fourth).slice(2),
          ),
        ],
      }
    case 'upgradeToAndCall':
      return second === '0x' ? undefined : { actor: step.actor, calls: [callOf(step.to, 0n, second)] }
    case 'upgradeAndCall':
      return third === '0x' ? undefined : { actor, calls: [callOf(first, 0n, third)] }
    default:
      return undefined
  }
}

function decodingOf(
  { to, data, operation }: Call,
  library: KnownContract | undefined,
  knowledge: Knowledge,
): Pick<DecodedCall, 'decoding' | 'abiSource'> {
  if (library) return { decoding: decodeCall(libraryEntries(library.role), data) }
  // Unknown code that runs as the Safe can do anything, whatever its function is called.
  if (operation === 1) return {}
  const decoding = decodeCall(builtInsFor(data), data)
  if (decoding) return { decoding }
  const found = (knowledge.abisFor?.(to) ?? []).map(({ source, entries }) => ({
    abiSource: source,
    decoding: decodeCall(
      entries.filter(({ kind }) => kind === 'function'),
      data,
    ),
  }))
  return found.find((attempt) => attempt.decoding?.exact) ?? found.find((attempt) => attempt.decoding) ?? {}
}

/** Decodes a Safe's transaction to any depth within the limits. It never throws. */
export function decodeSteps(safe: Address, transaction: Call & Partial<Refund>, knowledge: Knowledge): DecodedCall {
  let room = MAX_CALLS

  function decode(
    call: Call & { refund?: Refund },
    place: Pick<DecodedCall, 'path' | 'actor' | 'deferred'>,
    depth: number,
  ): DecodedCall {
    const { to, value, data, operation, refund } = call
    const contract = knowledge.contractAt(to)
    const library = contract && contract.role in LIBRARY_FUNCTIONS ? contract : undefined
    const step: DecodedCall = {
      to,
      value,
      data,
      operation,
      refund,
      ...place,
      library,
      ...decodingOf(call, library, knowledge),
      children: [],
    }
    if (!step.decoding || step.abiSource) return step
    if (step.decoding.entry.name === 'approveHash')
      step.approves = knowledge.transactionFor?.(to, step.decoding.args[0] as Hex)
    const inner = innerCalls(step, step.decoding, room)
    if (!inner) return step
    if (depth === MAX_DEPTH || inner.calls.length > room)
      return { ...step, problem: depth === MAX_DEPTH ? 'too-deep' : 'too-many' }
    room -= inner.calls.length
    const deferred = place.deferred || inner.deferred === true
    const children = inner.calls.map((child, index) =>
      decode(child, { path: `${place.path}${place.path && '.'}${index + 1}`, actor: inner.actor, deferred }, depth + 1),
    )
    return { ...step, problem: inner.problem, children }
  }
  const refund = transaction.gasPrice === undefined ? undefined : (transaction as Refund)
  return decode({ ...transaction, refund }, { path: '', actor: safe, deferred: false }, 0)
}

/** A step and all below it, in the order in which they are made. */
export const flatten = (step: DecodedCall): DecodedCall[] => [step, ...step.children.flatMap(flatten)]
