import { type Hex, numberToHex } from 'viem'
import type { CallRequest } from '../../evm/types.js'
import { callParameters } from '../../network/eth.js'
import { unlessRefused } from '../../network/rpc-errors.js'
import type { Proposal } from '../../safe/proposal.js'
import { word } from '../../safe/slots.js'
import type { Call } from '../../safe/transaction.js'
import { executionFor, isBareCall, type SimulationRequest } from './execution.js'
import { probedRecipients } from './payments.js'
import { RemoteState } from './remote-state.js'
import { slotsOf } from './settings.js'

const MOST_ACCESS_LISTS = 16
const DOMAIN_SEPARATOR_SLOT = word(6)

/** Asks, all in one round trip, for what the runs are sure to read and for whatever hints the node offers. */
export async function prefetch({ live, proposal, calls, earlier, sender }: SimulationRequest): Promise<RemoteState> {
  const { rpc, safe } = live
  const block = numberToHex(safe.block.number)
  const state = new RemoteState(rpc, block)
  const own = calls.filter(({ from, deferred }) => from === proposal.safe && !deferred).slice(0, MOST_ACCESS_LISTS)
  const direct: Call[] = [...own, ...earlier.map(({ tx }) => tx)]
  state.want(proposal.safe, [...slotsOf(safe).keys(), DOMAIN_SEPARATOR_SLOT])
  for (const address of [safe.singleton, safe.guard, sender ?? safe.owners[0], ...direct.map(({ to }) => to)])
    if (address) state.want(address)
  for (const recipient of probedRecipients(calls, proposal.safe)) state.want(recipient)

  function runOf(transaction: Proposal): { request: CallRequest; stateDiff: Record<Hex, Hex> } {
    const isBare = transaction !== proposal && isBareCall(transaction, safe)
    if (isBare) return { request: { ...transaction.tx, from: proposal.safe }, stateDiff: {} }
    return executionFor(transaction, safe, safe.block, sender)
  }
  async function learnFromTrace(transaction: Proposal): Promise<void> {
    const { request, stateDiff } = runOf(transaction)
    const tracing = { tracer: 'prestateTracer', stateOverrides: { [proposal.safe]: { stateDiff } } }
    const trace = await rpc.request('debug_traceCall', callParameters(request), block, tracing).catch(unlessRefused)
    await sureReads
    state.learnFromTrace(trace, { [proposal.safe.toLowerCase()]: stateDiff })
  }
  // Few nodes take overrides here, so the Safe's calls are listed one by one.
  async function learnFromAccessList(call: Call): Promise<void> {
    const parameters = callParameters({ ...call, from: proposal.safe })
    const list = await rpc.request('eth_createAccessList', parameters, block).catch(unlessRefused)
    await traces
    state.learnFromAccessList(list)
  }
  const sureReads = state.fetch()
  const traces = Promise.all([proposal, ...earlier.filter(({ tx }) => tx.data !== '0x')].map(learnFromTrace))
  const lists = direct.filter(({ operation, data }) => operation === 0 && data !== '0x').map(learnFromAccessList)
  await Promise.all([sureReads, traces, ...lists])
  return state
}
