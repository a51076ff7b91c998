import { isObject } from '../../is-object.js'
import { PLACEHOLDER_BALANCE } from '../eth.js'
import { COIN_IN_NODE_LOGS, OVERRIDES_IGNORED } from '../node-simulation.js'
import { isHex } from '../rpc-errors.js'
import { type Answer, type Claim, quantityIn } from './claims.js'

/** `unsure` is for an answer that cannot be read, or a difference that two honest nodes can have. */
export type Comparison = 'same' | 'differs' | 'unsure'

const ALWAYS_IN_HEADER = ['hash', 'number', 'timestamp', 'gasLimit']
const SOMETIMES_IN_HEADER = ['parentHash', 'stateRoot', 'baseFeePerGas', 'l1BlockNumber', 'slotNumber']

function compareValues<T>(claimed: T | undefined, witnessed: T | undefined): Comparison {
  if (claimed === undefined || witnessed === undefined) return 'unsure'
  return claimed === witnessed ? 'same' : 'differs'
}

const bytesIn = (value: unknown): string | undefined => (isHex(value) ? value.toLowerCase() : undefined)

/** A trace has the true balance where a plain read has the placeholder. */
const balanceIn = (value: unknown): bigint | undefined =>
  quantityIn(value) === PLACEHOLDER_BALANCE ? 0n : quantityIn(value)

export const compareField = (claimed: unknown, witnessed: unknown, field: string): Comparison =>
  isObject(claimed) && isObject(witnessed)
    ? compareValues(quantityIn(claimed[field]), quantityIn(witnessed[field]))
    : 'unsure'

export const differingHeaderFields = (claimed: unknown, witnessed: unknown): string[] =>
  [...ALWAYS_IN_HEADER, ...SOMETIMES_IN_HEADER].filter((field) => compareField(claimed, witnessed, field) === 'differs')

function compareHeaders(claimed: unknown, witnessed: unknown): Comparison {
  if (differingHeaderFields(claimed, witnessed).length > 0) return 'differs'
  return ALWAYS_IN_HEADER.every((field) => compareField(claimed, witnessed, field) === 'same') ? 'same' : 'unsure'
}

/** A node's simulation as two texts: its statuses and tokens' events, and all that it returned and logged. */
function simulationIn(blocks: unknown): { outline: string; whole: string } | undefined {
  const objectsIn = (list: unknown) => (Array.isArray(list) ? list.filter(isObject) : [])
  const calls = objectsIn(blocks).flatMap((block) => objectsIn(block.calls))
  if (calls.length === 0) return undefined
  const outline: unknown[] = []
  const rest: unknown[] = []
  for (const { status, returnData, logs } of calls) {
    outline.push(`${quantityIn(status)}`)
    if (quantityIn(status) === 1n) rest.push(returnData)
    for (const { address, topics, data } of objectsIn(logs)) {
      if (bytesIn(address) !== COIN_IN_NODE_LOGS) outline.push([address, topics])
      rest.push([address, topics, data])
    }
  }
  return { outline: JSON.stringify(outline).toLowerCase(), whole: JSON.stringify([outline, rest]).toLowerCase() }
}

/** Each node picks the simulated block's time, which amounts can depend on, and not all log moves of the coin. */
function compareSimulations(claimed: unknown, witnessed: unknown): Comparison {
  const [ours, theirs] = [simulationIn(claimed), simulationIn(witnessed)]
  if (!ours || !theirs) return 'unsure'
  if (ours.whole === theirs.whole) return 'same'
  return ours.outline === theirs.outline || OVERRIDES_IGNORED.test(JSON.stringify(witnessed)) ? 'unsure' : 'differs'
}

function compareResults(method: string, claimed: unknown, witnessed: unknown): Comparison {
  if (method === 'eth_getBlockByNumber') return compareHeaders(claimed, witnessed)
  if (method === 'eth_simulateV1') return compareSimulations(claimed, witnessed)
  if (method === 'eth_getBalance') return compareValues(balanceIn(claimed), balanceIn(witnessed))
  if (method === 'eth_call' || method === 'eth_getCode') return compareValues(bytesIn(claimed), bytesIn(witnessed))
  return compareValues(quantityIn(claimed), quantityIn(witnessed))
}

export const hasGivenUp = (answer: Answer): boolean => 'gaveUp' in answer && answer.gaveUp

export function compare({ method, params, answer: claimed }: Claim, witnessed: Answer): Comparison {
  if ('result' in claimed && 'result' in witnessed) return compareResults(method, claimed.result, witnessed.result)
  if ('revertData' in claimed && 'revertData' in witnessed) return 'same'
  if ('result' in witnessed && !isHex(witnessed.result)) return 'unsure'
  if ('revertData' in witnessed && params.length > 2 && OVERRIDES_IGNORED.test(witnessed.revertData)) return 'unsure'
  // Each node has a limit of its own on a call's gas.
  return [claimed, witnessed].some(hasGivenUp) ? 'unsure' : 'differs'
}
