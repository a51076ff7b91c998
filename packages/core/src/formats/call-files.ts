import { getContractAddress, type Hex, keccak256, size, slice, stringToHex, zeroAddress } from 'viem'
import { type Decoding, decodeCall, encodeCall, type MethodUse } from '../abi/decode.js'
import { type AbiEntry, readEntry } from '../abi/entries.js'
import { badInput, quote, SafeError } from '../errors.js'
import { asObject, isObject } from '../is-object.js'
import { MAX_CALLS } from '../safe/multisend.js'
import type { Call, SafeDomain } from '../safe/transaction.js'
import { toJson } from '../view/harmless.js'
import { plural } from '../view/layout.js'
import { parseArgument, parseScalar } from './abi-values.js'
import {
  assertAssetFits,
  assertFileKeysAgree,
  assertKeysAgree,
  claimsOf,
  type ExtraKey,
  extraKeys,
  isPayment,
  isSignature,
} from './call-keys.js'
import { FileErrors } from './csv.js'
import { agreedChainId, type ChainLookup, type FileClaim } from './file-claims.js'
import { looksLikeAddress, parseAddress, parseHex, parseOperation, textOf } from './values.js'

/** The calls in a Transaction Builder or Foundry file. */
export interface CallFile {
  calls: Call[]
  /** What the file says that it was made for. */
  chainId?: string
  senders: string[]
  /** A Safe that the file names in a way of another tool's. */
  alsoNamed: string[]
  /** For each call, what its other keys say of the Safe and the asset. */
  claims: FileClaim[][]
  /** The functions that the file gives for its calls, where they encode back to the same bytes. */
  methods: MethodUse[]
  warnings: string[]
}

type Entry = Record<string, unknown>

/** Each is held against every call. */
const MOST_FILE_KEYS = 100
const BUILDER_KEYS = ['to', 'value', 'data', 'operation', 'contractMethod', 'contractInputsValues']
/** The last two are Foundry's labels, in forms of its own. */
const FOUNDRY_KEYS = ['transactionType', 'transaction', 'contractAddress', 'arguments']
/** These tell where a file was made, as the Builder's own "createdFromSafeAddress" does, and get the same warning. */
const ORIGIN_KEYS = ['safeAddress', 'createdFromSafeAddress']

const isBlank = (value: unknown): boolean => value === undefined || value === null || value === ''
const isAboutChain = ({ about }: FileClaim): boolean => about === 'chain'
const readWei = (value: unknown): bigint =>
  isBlank(value) ? 0n : (parseScalar({ type: 'uint256' }, value, '"value"') as bigint)
const readData = (value: unknown): Hex => parseHex(textOf(value, '"data"').replace(/^(?!0x)/i, '0x'), '"data"')

const isEmpty = (value: unknown): boolean =>
  isBlank(value) || (typeof value === 'object' && !Object.keys(value ?? {}).length)

/** Scripts that have only the calldata fill the Builder's field with a method that has no name and no inputs. */
const hasNoMethod = ({ contractMethod: method }: Entry): boolean =>
  isBlank(method) || (isObject(method) && isBlank(method.name) && isEmpty(method.inputs))

function encodeMethod({ contractMethod: method, contractInputsValues: given }: Entry): Hex {
  if (isObject(method) && (method.name === 'receive' || method.name === 'fallback')) return '0x'
  const entry = isObject(method) ? readEntry({ name: method.name, inputs: method.inputs }) : undefined
  if (!entry || !isObject(method))
    throw badInput('"contractMethod" is not a function with known types.', 'Export the batch again.')
  const values: Entry = isObject(given) || Array.isArray(given) ? { ...given } : {}
  const keys = entry.inputs.map(({ name }, index) => (name && !Array.isArray(given) ? name : String(index)))
  if (new Set(keys).size < keys.length)
    throw badInput(`Two arguments of ${entry.name} share a name.`, 'Give the call as "data".')
  const args = entry.inputs.map((input, index) =>
    parseArgument(input, values[keys[index] ?? ''], `The argument ${keys[index]} of ${entry.name}`),
  )
  return encodeCall(entry, args)
}

/** The Builder's method or Foundry's signature, if it encodes back to this data. */
function fittingMethod({ contractMethod: method, function: signature }: Entry, data: Hex): AbiEntry | undefined {
  const entry = readEntry(isObject(method) ? { name: method.name, inputs: method.inputs } : signature)
  return entry?.kind === 'function' && decodeCall([entry], data)?.exact ? entry : undefined
}

function builderCall(entry: Entry, warn: (message: string) => void): Call {
  const [to, value] = [parseAddress(entry.to, '"to"'), readWei(entry.value)]
  const operation = isBlank(entry.operation) ? 0 : parseOperation(entry.operation, '"operation"')
  if (operation === 1) warn('is a delegatecall')
  if (isBlank(entry.data)) return { to, value, operation, data: hasNoMethod(entry) ? '0x' : encodeMethod(entry) }
  const data = readData(entry.data)
  const givesOnlyNames = isEmpty(entry.contractInputsValues) && fittingMethod(entry, data)
  if (hasNoMethod(entry) || givesOnlyNames) return { to, value, operation, data }
  try {
    if (encodeMethod(entry) !== data) warn('has "data" that differs from its "contractMethod"; the data is used')
  } catch (error) {
    if (!(error instanceof SafeError)) throw error
    warn('has a "contractMethod" that cannot be encoded, so its "data" is used and could not be compared')
  }
  return { to, value, operation, data }
}

/** A script's later calls go to the address that it expected, so the deployer must give that one. */
function assertDeploys({ to, data }: Call, expected: unknown): void {
  if (size(data) <= 32) throw badInput('Its "input" is not a salt and then creation code.', 'Run the script again.')
  const address = getContractAddress({
    opcode: 'CREATE2',
    from: to,
    salt: slice(data, 0, 32),
    bytecode: slice(data, 32),
  })
  if (!isBlank(expected) && parseAddress(expected, '"contractAddress"') !== address)
    throw badInput(`"contractAddress" is ${expected}, but its salt and code give ${address}.`, 'Run the script again.')
}

function foundryCall({ transactionType: kind, transaction, contractAddress }: Entry): Call {
  if (!isObject(transaction)) throw badInput('It has no "transaction".', 'Use the run-latest.json of a dry run.')
  if ((kind !== 'CALL' && kind !== 'CREATE2') || isBlank(transaction.to)) {
    throw badInput(
      `It is a contract creation (${quote(String(kind))}), which a batch cannot make.`,
      'Give it a salt, as in new C{salt: s}(), so that it goes through the CREATE2 deployer; or deploy it separately.',
    )
  }
  const call: Call = {
    to: parseAddress(transaction.to, '"to"'),
    value: readWei(transaction.value),
    data: readData(transaction.input ?? transaction.data ?? '0x'),
    operation: 0,
  }
  if (kind === 'CREATE2') assertDeploys(call, contractAddress)
  return call
}

function unreadKeys(entry: Entry, { data }: Call): ExtraKey[] {
  // Without calldata, a function or its arguments would be dropped, and the call would become a bare transfer.
  if (!isObject(entry.transaction) || !('transactionType' in entry)) {
    const dropsValues = data === '0x' && hasNoMethod(entry)
    return extraKeys(entry, dropsValues ? ['to', 'value', 'data', 'operation', 'contractMethod'] : BUILDER_KEYS)
  }
  const isPlain = /^(receive|fallback)\b/.test(String(entry.function))
  const isCompared = !isPlain && (data === '0x' || isSignature(entry.function))
  return [
    ...extraKeys(entry, isCompared ? FOUNDRY_KEYS : [...FOUNDRY_KEYS, 'function']),
    ...extraKeys(entry.transaction, ['from', 'to', 'value', 'input']),
  ]
}

function serialise(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(serialise).join(',')}]`
  if (!isObject(value)) return JSON.stringify(value ?? null)
  const keys = Object.keys(value).sort()
  return `{${JSON.stringify(keys)}${keys.map((key) => `${serialise(value[key])},`).join('')}}`
}

/** The Transaction Builder's checksum. It catches a careless edit, and authenticates nothing. */
export function builderChecksum(file: Entry): Hex {
  const { checksum: _, ...meta } = asObject(file.meta)
  return keccak256(stringToHex(serialise({ ...file, meta: { ...meta, name: null } })))
}

/** The batch in a JSON value: a batch file, a library export that holds one batch, or a bare list of calls. */
function batchIn(json: unknown): Entry | undefined {
  if (Array.isArray(json)) return { transactions: json }
  if (!isObject(json)) return undefined
  const [only, another] = isObject(json.data) ? Object.values(json.data) : [json]
  return !another && isObject(only) && Array.isArray(only.transactions) ? only : undefined
}

export function readCallFile(json: unknown, source: string, lookUpChain: ChainLookup = () => undefined): CallFile {
  const file = batchIn(json)
  if (!file)
    throw badInput(
      `${source} is not one batch: it has no list of "transactions".`,
      'Give a Transaction Builder file, a Foundry broadcast file or a payout CSV.',
    )
  const entries = file.transactions as unknown[]
  if (entries.length === 0 || entries.length > MAX_CALLS) {
    throw badInput(
      `${source} has ${plural(entries.length, 'call')}.`,
      `A batch takes from 1 to ${plural(MAX_CALLS, 'call')}.`,
    )
  }
  const [errors, warnings, senders] = [new FileErrors(source, 'Call'), [] as string[], new Set<unknown>()]
  const meta = asObject(file.meta)
  const fileKeys = extraKeys(file, ['transactions', 'meta', 'receipts', ...ORIGIN_KEYS])
  if (fileKeys.length > MOST_FILE_KEYS)
    throw badInput(`${source} has more than ${MOST_FILE_KEYS} keys beside its calls.`, 'Export the batch again.')
  const ofFile = [...claimsOf(fileKeys), ...claimsOf(extraKeys(meta, [])).filter(isAboutChain)]
  let chains = ofFile.filter(isAboutChain)
  let chainId = agreedChainId(chains, lookUpChain)
  const claims: FileClaim[][] = []
  const methods: MethodUse[] = []

  function read(entry: unknown, index: number): Call {
    if (!isObject(entry)) throw badInput('It is not an object.', 'Export the batch again.')
    if (isObject(entry.transaction)) senders.add(entry.transaction.from)
    const call =
      'transactionType' in entry
        ? foundryCall(entry)
        : builderCall(entry, (message) => warnings.push(`Call ${index + 1} ${message}.`))
    const keys = unreadKeys(entry, call)
    assertKeysAgree(keys, call, entry.contractMethod)
    assertFileKeysAgree(fileKeys, call)
    const own = claimsOf(keys)
    const ownChains = own.filter(isAboutChain)
    if (ownChains.length > 0) chainId = agreedChainId([...chains, ...ownChains], lookUpChain)
    if (chains.length === 0) chains = ownChains
    const inherited = ofFile.filter(({ about }) => about === 'sender' || isPayment(call))
    const others = [...inherited, ...own].filter((claim) => !isAboutChain(claim))
    for (const claim of others) assertAssetFits(claim, call)
    claims.push(others)
    const method = fittingMethod(entry, call.data)
    if (method) methods.push({ entry: method, data: call.data })
    return call
  }
  const calls = entries.flatMap((entry, index) => errors.attempt(index + 1, () => read(entry, index)) ?? [])
  errors.assertNone()

  if (!isBlank(meta.checksum) && meta.checksum !== builderChecksum(file))
    warnings.push(`The checksum of ${source} does not match: it was edited, or made by another tool.`)
  if (Array.isArray(file.receipts) && file.receipts.length > 0)
    warnings.push(`${source} is not a dry run: these calls have been sent before.`)
  return {
    calls,
    warnings,
    chainId,
    claims,
    methods,
    alsoNamed: ORIGIN_KEYS.map((key) => String(file[key])).filter(
      (text) => looksLikeAddress(text) && text !== zeroAddress,
    ),
    senders: [...senders.add(meta.createdFromSafeAddress)].map(String).filter(looksLikeAddress),
  }
}

/** As the Builder spells them: each value is text, and a list or a tuple is JSON in that text. */
function methodFields({ entry: { name, inputs }, args }: Decoding, value: bigint): Entry {
  const values = args.map((arg, index) => [
    inputs[index]?.name || index,
    typeof arg === 'object' ? toJson(arg) : String(arg),
  ])
  const byName: Entry = Object.fromEntries(values)
  const hasRepeatedName = Object.keys(byName).length < values.length
  return {
    contractMethod: { inputs, name, payable: value > 0n },
    contractInputsValues: hasRepeatedName ? null : byName,
  }
}

export function writeBuilderFile(
  { chainId, safe }: SafeDomain,
  calls: readonly (Call & { method?: Decoding })[],
  name: string,
  createdAt: string,
): Entry {
  const transactions = calls.map(({ to, value, data, method }) => ({
    to,
    value: value.toString(),
    data,
    ...(method ? methodFields(method, value) : { contractMethod: null, contractInputsValues: null }),
  }))
  const meta = { name, description: '', createdFromSafeAddress: safe, createdFromOwnerAddress: '' }
  const file = { version: '1.0', chainId, createdAt: Date.parse(createdAt), meta, transactions }
  return { ...file, meta: { ...meta, checksum: builderChecksum(file) } }
}
