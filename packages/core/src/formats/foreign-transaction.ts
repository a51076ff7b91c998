import type { Address, Hex } from 'viem'
import { badInput, falseHash, quote } from '../errors.js'
import { asObject, isObject } from '../is-object.js'
import type { CollectedSignature, Proposal } from '../safe/proposal.js'
import {
  hashTransaction,
  type SafeDomain,
  type SafeTransaction,
  type TransactionHashes,
  transactionRequest,
} from '../safe/transaction.js'
import { signsChainId } from '../safe/versions.js'
import { plural } from '../view/layout.js'
import { readDate } from './export.js'
import { agreedChainId, type ChainLookup } from './file-claims.js'
import { readForeignSignatures } from './foreign-signatures.js'
import { readFields } from './transaction-fields.js'
import { type FoundTransaction, findTransactionsIn, listIn } from './transaction-layouts.js'
import { hashOfTypedData, readTypedData } from './typed-data.js'
import { writeTypedRequest } from './typed-request.js'
import { parseAddress, parseHash, parseSafeVersion, textOf } from './values.js'

// Only the signed fields, the Safe and the signatures are read. A file's decoding, owners and simulation are passed over.

type Entry = Record<string, unknown>

/** A transaction in another tool's file, with as much of its Safe as that file gives. */
export interface ForeignTransaction extends Partial<SafeDomain> {
  source: string
  tx: SafeTransaction
  version?: string
  claimed: Partial<TransactionHashes>
  signatures: CollectedSignature[]
  createdAt: string
}

const MAX_TRANSACTIONS = 500
const FIELDS = 'to value data operation safeTxGas baseGas gasPrice gasToken refundReceiver nonce'.split(' ')
const HASH_NAMES = { safeTxHash: 'hash', domainHash: 'domain hash', messageHash: 'message hash' } as const

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
const isBlank = (value: unknown): boolean => value === undefined || value === null || value === ''

/** Each value that these objects have under one of the names, in camel or snake case. */
function valuesUnder(holders: readonly Entry[], names: readonly string[]): { field: string; value: unknown }[] {
  const spellings = [...new Set([...names, ...names.map(snakeCase)])]
  const all = holders.flatMap((holder) => spellings.map((field) => ({ field, value: holder[field] })))
  return all.filter(({ value }) => !isBlank(value))
}

/** A file may say one thing in several places, and must say the same in each. */
function agreed<T>(
  stated: readonly { field: string; value: unknown }[],
  parse: (value: unknown, what: string) => T,
  source: string,
): T | undefined {
  const [first, ...others] = stated.map(({ field, value }) => ({
    field,
    value: parse(value, `${quote(field)} in ${source}`),
  }))
  const other = others.find(({ value }) => value !== first?.value)
  if (first && other)
    throw badInput(
      `${source} contradicts itself: ${quote(first.field)} is ${first.value}, and ${quote(other.field)} is ${other.value}.`,
      'Ask the sender for a new export.',
    )
  return first?.value
}

/** ethers 5 writes a number as an object. */
const plainValue = (value: unknown, what: string): string =>
  textOf(isObject(value) ? (value.hex ?? value._hex ?? value) : value, what)

/** An empty field is zero only where a hash can confirm that. Otherwise a misspelt one would be dropped unseen. */
function assertWhole(fields: Entry, source: string): void {
  const mayBeEmpty = (name: string): boolean =>
    ['data', 'gasToken', 'refundReceiver'].includes(name) && (name in fields || snakeCase(name) in fields)
  const missing = FIELDS.filter((name) => valuesUnder([fields], [name]).length === 0 && !mayBeEmpty(name))
  if (missing.length > 0)
    throw badInput(
      `${source} has no ${missing.map((name) => quote(name)).join(', ')}, and no hash to show what was meant.`,
      'All ten fields are signed. Copy the whole transaction again.',
    )
}

/** Other types, or a domain with more in it, give a hash that no Safe would take. */
function signsChainIdIn(json: Entry, { tx, safe, chainId, source }: ForeignTransaction): boolean {
  // Some wallets show only the domain and the message.
  const ours = (domain: SafeDomain): Entry => writeTypedRequest(transactionRequest(domain, tx))
  const domain = safe && { safe, chainId: chainId ?? '0', signsChainId: true }
  const types = json.types ?? (domain && { SafeTx: asObject(ours(domain).types).SafeTx })
  const typed = readTypedData({ ...json, types, message: { ...asObject(json.message), data: tx.data } }, source)
  const signs = typed.domain.chainId !== undefined
  if (domain && hashOfTypedData(typed) === hashTransaction({ ...domain, signsChainId: signs }, tx).safeTxHash)
    return signs
  throw badInput(
    `${source} is not the typed data that a Safe signs: its types or its domain differ.`,
    'Do not sign it; ask the sender for a new export.',
  )
}

function readOne(found: FoundTransaction, source: string, lookUpChain: ChainLookup): ForeignTransaction {
  const { fields, wrappers, typedData } = found
  const holders = [...wrappers, fields, asObject(typedData?.domain)]
  const read = <T>(names: string[], parse: (value: unknown, what: string) => T): T | undefined =>
    agreed(valuesUnder(holders, names), parse, source)
  const chains = valuesUnder(holders, ['chainId', 'chain', 'network']).map(({ field, value }) => ({
    field,
    text: plainValue(value, `${quote(field)} in ${source}`),
  }))

  /** An address's prefix is one more word on the chain. */
  function unprefixed(value: unknown, what: string): string {
    const text = plainValue(value, what)
    const [, prefix, address] = /^([\w-]+):(0x[0-9a-f]{40})$/i.exec(text) ?? []
    if (prefix) chains.push({ field: text, text: prefix })
    return address ?? text
  }

  const claimed = {
    safeTxHash: read(['safeTxHash', 'contractTransactionHash', 'approveHash'], parseHash),
    domainHash: read(['domainHash'], parseHash),
    messageHash: read(['messageHash'], parseHash),
  }
  if (!claimed.safeTxHash) assertWhole(fields, source)
  const values = FIELDS.map((name) => [name, agreed(valuesUnder([fields], [name]), unprefixed, source)])
  const tx = readFields(Object.fromEntries(values), source)
  const safe = read(
    ['safe', 'safeAddress', 'verifyingContract'],
    (value, what): Address => parseAddress(unprefixed(value, what), what),
  )
  const version = read(['safeVersion'], parseSafeVersion)
  // The service's "signatures" are its confirmations again, packed for the execution.
  const signatures = holders
    .flatMap(({ confirmations, signatures }) => [
      confirmations,
      typeof signatures === 'string' && confirmations ? [] : signatures,
    ])
    .flatMap((held) => (isBlank(held) ? [] : readForeignSignatures(held, source)))
  const chainId = agreedChainId(chains, lookUpChain)
  const foreign = {
    source,
    tx,
    safe,
    chainId,
    version,
    claimed,
    signatures,
    createdAt: readDate(fields.submissionDate),
  }
  if (typedData) return { ...foreign, signsChainId: signsChainIdIn(typedData, foreign) }
  return { ...foreign, signsChainId: version === undefined ? undefined : signsChainId(version) }
}

/** Every transaction in the file. `warnings` says what else it holds, or points to, that was not read. */
export function readForeignFile(
  json: unknown,
  source: string,
  lookUpChain: ChainLookup,
): { transactions: ForeignTransaction[]; warnings: string[] } {
  const [entries, list] = [findTransactionsIn(json), listIn(json)]
  const found = entries.flat()
  if (found.length === 0)
    throw badInput(
      list ? `${source} lists no Safe transaction.` : `${source} is not a transaction export.`,
      "Make one with `safe tx export`, or give a Safe transaction's ten fields. A batch is for `safe tx batch`.",
    )
  const unread = entries.findIndex(({ length }) => length === 0)
  if (unread >= 0)
    throw badInput(`Entry ${unread + 1} of ${source} is not a Safe transaction.`, 'Correct or remove it.')
  if (found.length > MAX_TRANSACTIONS)
    throw badInput(`${source} has more than ${MAX_TRANSACTIONS} transactions.`, 'Split it into several files.')

  const warnings: string[] = []
  const others = (list?.length ?? 0) - entries.length
  if (others > 0)
    warnings.push(
      `${source} also has ${plural(others, 'transfer or module call', 'transfers or module calls')}, which no owner signs.`,
    )
  if (list && (asObject(json).next || asObject(json).previous))
    warnings.push(`${source} is one page of a longer list. Only that page was read.`)
  const sourceOf = (index: number): string => (found.length > 1 ? `${source} (transaction ${index + 1})` : source)
  return { transactions: found.map((each, index) => readOne(each, sourceOf(index), lookUpChain)), warnings }
}

/** Of these domains, the one under which the fields give the hash that the file claims. */
export const domainOfClaim = (
  { tx, claimed }: ForeignTransaction,
  domains: readonly SafeDomain[],
): SafeDomain | undefined => domains.find((domain) => hashTransaction(domain, tx).safeTxHash === claimed.safeTxHash)

/** Whether the hash holds the chain's id, if the file shows that. A hash that fits neither form is refused later. */
export function formOf(foreign: ForeignTransaction, chainId: string, safe: Address): boolean | undefined {
  if (foreign.signsChainId !== undefined || !foreign.claimed.safeTxHash) return foreign.signsChainId
  return !domainOfClaim(foreign, [{ chainId, safe, signsChainId: false }])
}

/** Computes the hash for this Safe, and holds the file's own hashes to it. */
export function proposalOf(foreign: ForeignTransaction, domain: SafeDomain): Proposal {
  const { source, tx, claimed, signatures, createdAt } = foreign
  const hashes = hashTransaction(domain, tx)
  for (const [key, name] of Object.entries(HASH_NAMES) as [keyof TransactionHashes, string][]) {
    const claim: Hex | undefined = claimed[key]
    if (claim && claim !== hashes[key])
      throw falseHash(
        `${source} claims the ${name} ${claim}, but for ${domain.safe} on chain ${domain.chainId} its fields give ${hashes[key]}.`,
        'It was altered, or is for another Safe or chain. Do not sign it; ask the sender for a new export.',
      )
  }
  const { chainId, safe, signsChainId } = domain
  return { chainId, safe, signsChainId, safeTxHash: hashes.safeTxHash, tx, signatures, createdAt }
}

/** What the user says of the Safe, by flags. */
export interface NamedSafe {
  chainId?: string
  safe?: Address
  version?: string
}

/** Refuses a transaction that is not for the Safe that the user named. */
export function assertIsFor(named: NamedSafe, stated: Partial<SafeDomain> & NamedSafe, source: string): void {
  const differ = <T>(given: T | undefined, found: T | undefined): boolean =>
    given !== undefined && found !== undefined && given !== found
  const refuse = (found: string, given: unknown): Error =>
    badInput(`${source} is for ${found}, and not ${given}.`, 'Check that it is the right one, and the right Safe.')
  if (differ(named.safe, stated.safe)) throw refuse(`the Safe ${stated.safe}`, named.safe)
  if (differ(named.chainId, stated.chainId)) throw refuse(`chain ${stated.chainId}`, named.chainId)
  if (differ(named.version, stated.version)) throw refuse(`Safe ${stated.version}`, named.version)
  if (named.version && differ(signsChainId(named.version), stated.signsChainId))
    throw refuse(stated.signsChainId ? 'Safe 1.3.0 or later' : 'Safe 1.2.0 or earlier', named.version)
}
