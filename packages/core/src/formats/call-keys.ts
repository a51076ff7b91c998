import { erc20Abi, type Hex, numberToHex, parseEther, zeroAddress } from 'viem'
import { encodeCall } from '../abi/decode.js'
import { type AbiEntry, readEntry } from '../abi/entries.js'
import { badInput, quote, type SafeError, unlessBadInput } from '../errors.js'
import { isObject } from '../is-object.js'
import type { Call } from '../safe/transaction.js'
import { parseArgument } from './abi-values.js'
import { parseValue } from './amounts.js'
import {
  ASSET_FIELD,
  CHAIN_FIELD,
  contradiction,
  DECIMALS_FIELD,
  type FileClaim,
  holdsAddress,
  NOTE_FIELD,
  normalise,
  SENDER_FIELD,
} from './file-claims.js'
import { namesOtherFunction } from './payout-columns.js'

// Other tools spell a call in other keys. None is read: each must agree with the call that was, or the file is refused.

type Entry = Record<string, unknown>

/** A key that is not read, and is not empty. */
export interface ExtraKey {
  field: string
  /** The field, normalised. */
  name: string
  value: unknown
  text: string
}

const FUNCTION =
  /^(contract)?(method|function|func|fn|signature|sig|selector|fragment)(name|id|signature|sig|selector|abi|fragment)?$/
const ARGUMENTS = /^(method|function|call|contract)?(params|parameters|args|arguments|inputs|inputs?values)$/
const ABI = /^(contract)?(abi|interface)$/
const DATA =
  /^(tx|hex|input|encoded|raw|transaction|(encoded)?(function|method|call)|contract)?(data|input)(hex)?$|^(payload|bytes|encoded|hex)$/
const TARGET = /^(to|target|contract|destination|dest)(contract)?(address|addr)?$|^address$/
const RECEIVER = /^(receiver|recipient|payee|beneficiary)(address|addr)?$/
const AMOUNT =
  /^(eth|wei|native|msg|call|tx|token|raw)?(amount|amt|value)s?(in)?(wei|gwei|eth|ether|raw)?$|^(wei|eth|ether)$/
const DELEGATE_FLAG = /^(is|use|as)?delegate(d?call)?$/
const OPERATION = /^(op|operation|call|tx|transaction)?(operation|op|type|kind|mode)$/
const INNER_CALLS = /^(calls?|transactions?|txs?|actions|batch|authorizationlist)$/
/** Code to deploy, and a Safe transaction's refund. */
const NEVER_READ = /^(bytecode|initcode|safetxgas|basegas|gastoken|refundreceiver)$/

function isEmpty(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.keys(value).length === 0
  return value === undefined || value === null || value === ''
}

export function extraKeys(entry: Entry, read: readonly string[]): ExtraKey[] {
  return Object.entries(entry)
    .filter(([field, value]) => !read.includes(field) && !isEmpty(value))
    .map(([field, value]) => ({
      field,
      name: normalise(field),
      value,
      text: typeof value === 'string' ? value.trim() : JSON.stringify(value),
    }))
    .filter(({ name }) => !NOTE_FIELD.test(name))
}

export const isSignature = (value: unknown): boolean => readEntry(value) !== undefined

const notRead = ({ field }: ExtraKey): SafeError =>
  badInput(
    `${quote(field)} describes the call in a way that is not read.`,
    'Give each call as "to", "value" in wei, "data" and "operation", or as the Transaction Builder writes it.',
  )

const isOff = (text: string): boolean => /^(0x0*|0|false|no)$/i.test(text) || text === zeroAddress
const isInData = ({ data }: Call, word: Hex): boolean => data.includes(word.slice(2).toLowerCase())

function encodes(entry: AbiEntry, given: unknown, data: Hex): boolean {
  const values = isObject(given) ? entry.inputs.map(({ name }) => given[name ?? '']) : given
  if (!Array.isArray(values) || values.length !== entry.inputs.length) return false
  const args = () => entry.inputs.map((input, index) => parseArgument(input, values[index], 'An argument'))
  return unlessBadInput(() => encodeCall(entry, args())) === data
}

/** A function and its arguments pass only where they are shown to be what the calldata holds. */
function assertSameFunction(keys: readonly ExtraKey[], { data }: Call, method: unknown): void {
  const named = (pattern: RegExp): ExtraKey[] => keys.filter(({ name }) => pattern.test(name))
  const [functions, argumentLists, abis] = [named(FUNCTION), named(ARGUMENTS), named(ABI)]
  const [first] = [...functions, ...argumentLists, ...abis]
  if (!first) return
  if (data === '0x') throw notRead(first)
  const selector = data.slice(0, 10)
  const called = [...[...functions, ...abis].flatMap(({ value }) => value), method, ...erc20Abi]
    .map(readEntry)
    .find((entry) => entry?.selector === selector)
  for (const key of functions) {
    const agrees = key.text.toLowerCase() === selector || key.text === called?.name
    if (!agrees && readEntry(key.value)?.selector !== selector) throw notRead(key)
  }
  for (const key of argumentLists) if (!called || !encodes(called, key.value, data)) throw notRead(key)
  if (abis[0] && !called) throw notRead(abis[0])
}

function agreesOnAmount({ name, text }: ExtraKey, call: Call): boolean {
  const unit = /gwei|wei|eth/.exec(name)?.[0]
  const amount = unlessBadInput(() => parseValue(`${text}${unit ?? ''}`, 'It'))
  if (amount === call.value) return true
  if (unit !== undefined) return false
  if (/^\d{1,30}(\.\d{1,18})?$/.test(text) && parseEther(text) === call.value) return true
  return amount !== undefined && isInData(call, numberToHex(amount, { size: 32 }))
}

function agreesOnOperation({ name, text }: ExtraKey, { operation, data }: Call): boolean {
  const word = normalise(text)
  if (/^delegate(call)?$/.test(word)) return operation === 1
  if (word === 'call') return operation === 0
  // An Ethereum transaction's "type" is a number too.
  if (/^(op|call)/.test(name)) return word === String(operation)
  if (/^(staticcall|callcode|create2?)$/.test(word)) return false
  return data !== '0x' || !/erc(20|721|1155)|nft|token/.test(word)
}

/** For a key that says how a call is made. `undefined` for any other. */
function agreesOnManner(key: ExtraKey, call: Call): boolean | undefined {
  const { name, text } = key
  if (DELEGATE_FLAG.test(name) && !holdsAddress(text)) return isOff(text) === (call.operation === 0)
  if (OPERATION.test(name)) return agreesOnOperation(key, call)
  if (/^(value|amount)?units?$/.test(name)) return text.toLowerCase() === 'wei'
  if (/^(allowfail(ure)?|allowrevert|canfail|continueon(error|failure))$/.test(name)) return isOff(text)
  if (/^(requiresuccess|revertonerror)$/.test(name)) return !isOff(text)
  if (INNER_CALLS.test(name)) return typeof key.value !== 'object'
  return NEVER_READ.test(name) ? isOff(text) : undefined
}

function assertAgrees(key: ExtraKey, call: Call): void {
  const { name, text } = key
  const address = holdsAddress(text) ? (text.slice(-42).toLowerCase() as Hex) : undefined
  const isTarget = address === call.to.toLowerCase()
  if (agreesOnManner(key, call) === false) throw notRead(key)
  if (DATA.test(name) && text.toLowerCase().replace(/^(?!0x)/, '0x') !== call.data) throw notRead(key)
  if (AMOUNT.test(name) && !agreesOnAmount(key, call)) throw notRead(key)
  if (address && TARGET.test(name) && !isTarget) throw contradiction(key, `"to" is ${call.to}`)
  if (address && RECEIVER.test(name) && !isTarget && !isInData(call, address))
    throw contradiction(key, 'the call does not name that address')
  // Under any name: without calldata, a call that is described would become a bare transfer.
  const looksLikeCall =
    /^0x[0-9a-f]{8}([0-9a-f]{64})+$/i.test(text) ||
    (/^\w+\(.*\)$/.test(text) && isSignature(text)) ||
    (/^(call|action)$/.test(name) && namesOtherFunction(text)) ||
    (isObject(key.value) && Object.keys(key.value).some((inner) => describesFunction(normalise(inner))))
  if (call.data === '0x' && (looksLikeCall || /^(token|nft)id$/.test(name))) throw notRead(key)
}

const describesFunction = (name: string): boolean => [FUNCTION, ARGUMENTS, ABI, DATA].some((each) => each.test(name))

/** What is left to check once the Safe and its chain are known. */
export function claimsOf(keys: readonly ExtraKey[]): FileClaim[] {
  return keys.flatMap(({ field, name, text }): FileClaim[] => {
    if (CHAIN_FIELD.test(name)) return [{ about: 'chain', field, text }]
    if (SENDER_FIELD.test(name)) return [{ about: 'sender', field, text }]
    if (DECIMALS_FIELD.test(name)) return [{ about: 'decimals', field, text }]
    return ASSET_FIELD.test(name) ? [{ about: 'asset', field, text }] : []
  })
}

/** `method` is the entry's Transaction Builder method, if it has one. */
export function assertKeysAgree(keys: readonly ExtraKey[], call: Call, method?: unknown): void {
  assertSameFunction(keys, call, method)
  for (const key of keys) assertAgrees(key, call)
}

/** The keys beside the list of calls speak for each of them. */
export function assertFileKeysAgree(keys: readonly ExtraKey[], call: Call): void {
  for (const key of keys) if (agreesOnManner(key, call) === false) throw notRead(key)
}

/** A token that is named for the whole file says nothing of a call that is no payment. */
export const isPayment = ({ data }: Call): boolean => data === '0x' || data.startsWith('0xa9059cbb')

/** Checks the claims that need no chain: a token's address, and decimals where the value is in wei. */
export function assertAssetFits(claim: FileClaim, call: Call): void {
  const { about, text } = claim
  if (about === 'decimals' && call.data === '0x' && text !== '18') throw contradiction(claim, '"value" is in wei')
  if (about !== 'asset' || !holdsAddress(text) || /^0x(0{40}|e{40})$/i.test(text)) return
  const token = text.slice(-42).toLowerCase() as Hex
  if (call.data === '0x') throw contradiction(claim, 'the call has no "data", and sends only the native coin')
  if (token !== call.to.toLowerCase() && !isInData(call, token))
    throw contradiction(claim, 'the call does not name that address')
}
