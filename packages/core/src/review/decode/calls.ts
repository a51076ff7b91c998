import type { Address, Hex } from 'viem'
import { type Decoding, decodeCall } from '../../abi/decode.js'
import type { AbiEntry } from '../../abi/entries.js'
import type { SignatureTable } from '../../abi/signature-table.js'
import { deployerCall, isDeployer } from '../../protocols/create2-deployer.js'
import type { CallContext, InnerCalls, KnownCall, Refund } from '../../protocols/define.js'
import { findFunction, isLibraryRole } from '../../protocols/lookup.js'
import { parseMethods } from '../../safe/carried-methods.js'
import { type ChainContracts, type KnownContract, knownContracts } from '../../safe/deployments.js'
import { type KnownModule, moduleAt } from '../../safe/modules.js'
import { MAX_CALLS } from '../../safe/multisend.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Call } from '../../safe/transaction.js'
import { type UnverifiedName, unverifiedName } from './unverified-names.js'

export const MAX_DEPTH = 32

export interface NamedAbi {
  source: string
  entries: readonly AbiEntry[]
  isLookedUp?: boolean
}

/** A call, and the calls that are known to lie inside it. `from` is the Safe, a Safe that it drives, or a timelock. */
export interface DecodedCall extends CallContext {
  /** Its place, as in `2.1`. The transaction's own call has none. */
  path: string
  /** It is only scheduled or approved now, and made later. */
  deferred: boolean
  /** It lies inside a wrapper, which is only asked to make it. */
  claimed?: boolean
  decoding?: Decoding
  /** Where a decoding that is not built in came from. */
  abiSource?: string
  /** A guess from the table of signatures, or the proposer's word. Absent for a name from anywhere else. */
  namedBy?: 'table' | 'proposer'
  /** The table's reading, where the proposer gives the same signature with names of their own. */
  tableDecoding?: Decoding
  /** Its ABI is from Sourcify or Etherscan. */
  isLookedUp?: boolean
  /** Only a built-in function has a meaning. */
  builtIn?: KnownCall
  approvedHash?: Hex
  /** Present if this call is a whole Safe transaction. */
  refund?: Refund
  problem?: InnerCalls['problem'] | 'too-deep'
  children: DecodedCall[]
}

/** What decoding may draw on. Each answer is already at hand, so decoding itself waits for nothing. */
export interface DecodeSources {
  contracts: ReadonlyMap<Address, KnownContract>
  /** Proxies of known modules. */
  modules?: ReadonlyMap<Address, KnownModule>
  abisFor?(address: Address): readonly NamedAbi[]
  transactionFor?(safe: Address, hash: Hex): Proposal | undefined
  /** Those that came with the transaction. */
  methods?: readonly string[]
  table?: SignatureTable
}

/** A chain's Safe contracts by address, trusted without looking at their code. */
export const contractsByAddress = (chain: ChainContracts): Map<Address, KnownContract> =>
  new Map(
    knownContracts(chain)
      .reverse()
      .map((contract) => [contract.address, contract]),
  )

function decodingOf(
  { to, data, operation }: Call,
  { library, module }: Pick<CallContext, 'library' | 'module'>,
  sources: DecodeSources,
  methods: readonly AbiEntry[],
): Pick<DecodedCall, 'decoding' | 'abiSource' | 'builtIn' | 'isLookedUp' | keyof UnverifiedName> {
  // Unknown code that runs as the Safe can do anything, whatever its function is called.
  if (operation === 1 && !library) return {}
  const builtIn = isDeployer(to) ? deployerCall(data) : findFunction(data, library?.role, module?.family)
  if (builtIn || library || isDeployer(to)) return { builtIn, decoding: builtIn?.decoding }
  const found = (sources.abisFor?.(to) ?? []).map(({ source, entries, isLookedUp }) => ({
    abiSource: source,
    isLookedUp,
    decoding: decodeCall(
      entries.filter(({ kind }) => kind === 'function'),
      data,
    ),
  }))
  const byAbi = found.find((attempt) => attempt.decoding?.exact) ?? found.find((attempt) => attempt.decoding)
  return byAbi ?? unverifiedName(data, methods, sources.table) ?? {}
}

/** Decodes a Safe's transaction to any depth within the limits. It never throws. */
export function decodeTransaction(safe: Address, tx: Call & Partial<Refund>, sources: DecodeSources): DecodedCall {
  let callsLeft = MAX_CALLS

  function decode(
    { to, value, data, operation, refund }: Call & { refund?: Refund },
    { path, from, deferred, claimed }: Pick<DecodedCall, 'path' | 'from' | 'deferred' | 'claimed'>,
    depth: number,
    methods: readonly AbiEntry[],
  ): DecodedCall {
    const contract = sources.contracts.get(to)
    const library = contract && isLibraryRole(contract.role) ? contract : undefined
    const module = sources.modules?.get(to) ?? moduleAt(to)
    const call: DecodedCall = {
      ...{ to, value, data, operation, refund, path, from, deferred, claimed, library, module },
      self: operation === 1 ? from : to,
      ...decodingOf({ to, value, data, operation }, { library, module }, sources, methods),
      children: [],
    }
    if (!call.builtIn) return call
    const { definition, args } = call.builtIn
    call.approvedHash = definition.approvedHash?.(args)
    call.approves = call.approvedHash && sources.transactionFor?.(to, call.approvedHash)
    const inner = definition.inner?.(args, call, callsLeft)
    if (!inner) return call
    if (depth === MAX_DEPTH) return { ...call, problem: 'too-deep' }
    if (inner.calls.length > callsLeft) return { ...call, problem: 'too-many' }
    callsLeft -= inner.calls.length
    const place = { from: inner.from, deferred: deferred || inner.deferred === true, claimed: claimed || inner.claimed }
    // An approved transaction is named by its own methods, as it is in its own review.
    const innerMethods = call.approves ? parseMethods(call.approves.methods) : methods
    const children = inner.calls.map((child, index) =>
      decode(child, { ...place, path: `${path}${path && '.'}${index + 1}` }, depth + 1, innerMethods),
    )
    return { ...call, problem: inner.problem, children }
  }
  const refund = tx.gasPrice === undefined ? undefined : (tx as Refund)
  return decode({ ...tx, refund }, { path: '', from: safe, deferred: false }, 0, parseMethods(sources.methods))
}

/** A call and all below it, in the order in which they are made. */
export const flatten = (call: DecodedCall): DecodedCall[] => [call, ...call.children.flatMap(flatten)]

export const isBatch = ({ library, decoding }: Pick<DecodedCall, 'library' | 'decoding'>): boolean =>
  decoding !== undefined && (library?.role === 'multiSend' || library?.role === 'multiSendCallOnly')
