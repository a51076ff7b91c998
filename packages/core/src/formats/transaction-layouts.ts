import { asObject, isObject } from '../is-object.js'

// Where other tools keep a transaction in their JSON. This only finds it: `foreign-transaction.ts` reads and checks it.

type Entry = Record<string, unknown>

export interface FoundTransaction {
  /** The signed fields. */
  fields: Entry
  /** The objects round them, any of which may name the Safe, the chain, the hash or the signatures. */
  wrappers: Entry[]
  /** The whole of it, if it is EIP-712 data. */
  typedData?: Entry
}

/** safe-tasks has `tx`, localsafe.eth `tx.data`, and SafeLens and op-txverify's report `transaction`. */
const WRAPPER_KEYS = ['tx', 'transaction', 'data']
/** A page of the Transaction Service, and localsafe.eth's queue. */
const LIST_KEYS = ['results', 'transactions']

const hasSafeField = (json: Entry): boolean => ['safeTxGas', 'safe_tx_gas', 'safeTxHash'].some((key) => key in json)

export const isSafeTxTypedData = (json: unknown): boolean =>
  isObject(json) &&
  isObject(json.domain) &&
  (json.primaryType === undefined ? 'safeTxGas' in asObject(json.message) : json.primaryType === 'SafeTx')

/** The service's history also lists transfers and modules' calls, which no owner signs. */
const isOtherHistory = (json: unknown): boolean =>
  ['ETHEREUM_TRANSACTION', 'MODULE_TRANSACTION'].includes(String(asObject(json).txType))

/** op-txverify's `nested` is an owner Safe's approval. It sends no value, and has the refund fields of what it approves. */
function withApproval(found: FoundTransaction): FoundTransaction[] {
  const { nested, ...fields } = found.fields
  if (!isObject(nested)) return [found]
  const inherited = Object.entries(fields).filter(([key]) => /^chain$|gas|refund/i.test(key))
  return [found, { fields: { ...Object.fromEntries(inherited), value: 0, ...nested }, wrappers: [] }]
}

function transactionsIn(json: unknown, outer: Entry[]): FoundTransaction[] {
  if (!isObject(json) || isOtherHistory(json)) return []
  const wrappers = [...outer, json]
  if (isSafeTxTypedData(json)) return [{ fields: asObject(json.message), wrappers, typedData: json }]
  const inside = WRAPPER_KEYS.flatMap((key) => transactionsIn(json[key], wrappers))
  // op-txverify's report has the approval as its `transaction`, and what that approves as a report of its own.
  if (isObject(json.nestedResult)) return [...transactionsIn(json.nestedResult, outer), ...inside.slice(0, 1)]
  const isFields = 'to' in json && wrappers.some(hasSafeField)
  return isFields ? [...withApproval({ fields: json, wrappers: outer }), ...inside] : inside
}

/** The entries of a file that is a list. A batch is none: its calls lie directly in `transactions`. */
export function listIn(json: unknown): unknown[] | undefined {
  if (Array.isArray(json)) return json
  const file = asObject(json)
  const list = LIST_KEYS.map((key) => file[key]).find(Array.isArray)
  const isBatch = list === file.transactions && !list?.some((entry) => isObject(asObject(entry).data))
  return isBatch ? undefined : list
}

/** For each entry of a list, or else for the file itself, the transactions in it. */
export function findTransactionsIn(json: unknown): FoundTransaction[][] {
  const list = listIn(json)
  if (!list) return [transactionsIn(json, [])]
  const entries = list.filter((entry) => !isOtherHistory(entry))
  const beside = transactionsIn(json, [])
  const listed = entries.map((entry) => transactionsIn(entry, isObject(json) ? [json] : []))
  return beside.length > 0 ? [beside, ...listed] : listed
}

export const holdsTransactions = (json: unknown): boolean => findTransactionsIn(json).some(({ length }) => length > 0)

/** safe-tasks keeps signatures apart from their transaction, by their signers' addresses. */
export const isSignatureFile = (json: unknown): json is Entry =>
  isObject(json) &&
  Object.keys(json).length > 0 &&
  Object.entries(json).every(([key, value]) => /^0x[0-9a-f]{40}$/i.test(key) && /^0x[0-9a-f]{130}/i.test(String(value)))
