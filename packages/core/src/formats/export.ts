import { zeroAddress } from 'viem'
import { badInput, falseHash } from '../errors.js'
import { asObject, isObject } from '../is-object.js'
import { readMethods } from '../safe/carried-methods.js'
import type { CollectedSignature, Proposal, SafeSnapshot } from '../safe/proposal.js'
import { domainMatching, hashTransaction } from '../safe/transaction.js'
import { signsChainId } from '../safe/versions.js'
import { readSignedMessage } from './message-content.js'
import { readFields, writeFields } from './transaction-fields.js'
import { parseAddress, parseChainId, parseHash, parseHex, parseSafeVersion, parseUint } from './values.js'

const FORMAT = 1
export const MAX_SIGNATURES = 500

/** The official CLI's export, key for key, and then the keys that it ignores. */
export const writeExport = (proposal: Proposal, shortName: string | undefined): Record<string, unknown> => ({
  safeTxHash: proposal.safeTxHash,
  safe: shortName ? `${shortName}:${proposal.safe}` : proposal.safe,
  chainId: proposal.chainId,
  safeAddress: proposal.safe,
  metadata: writeFields(proposal.tx),
  signatures: proposal.signatures.map(({ signer, signature, signedAt }) => ({ signer, signature, signedAt })),
  createdBy: proposal.createdBy ?? zeroAddress,
  createdAt: proposal.createdAt,
  formatVersion: FORMAT,
  safeInfo: proposal.snapshot,
  methods: proposal.methods,
  signedMessage: proposal.signedMessage,
})

/** A date from outside, which nothing depends on: an unreadable one becomes the present. */
export function readDate(value: unknown): string {
  const date = new Date(typeof value === 'string' ? value : Number.NaN)
  return (Number.isNaN(date.getTime()) ? new Date() : date).toISOString()
}

export function checkFormat(version: unknown, newest: number, source: string): void {
  if (version !== undefined && parseUint(version, `The format version of ${source}`) > newest) {
    throw badInput(`${source} was written by a newer version of safe (format ${version}).`, 'Update safe to read it.')
  }
}

export function readSignatures(list: unknown, source: string): CollectedSignature[] {
  if (!Array.isArray(list) || list.length > MAX_SIGNATURES) {
    throw badInput(`"signatures" in ${source} is not a list of up to ${MAX_SIGNATURES}.`, 'Ask for a new export.')
  }
  return list.map((entry: unknown, index) => {
    const { signer, signature, signedAt } = asObject(entry)
    const what = `Signature ${index + 1} in ${source}`
    return {
      signer: parseAddress(signer, `${what}: its signer`),
      signature: parseHex(signature, what),
      signedAt: readDate(signedAt),
    }
  })
}

export function readSnapshot(info: unknown, source: string): SafeSnapshot | undefined {
  if (!isObject(info) || !Array.isArray(info.owners)) return undefined
  return {
    version: parseSafeVersion(info.version, `The Safe version in ${source}`),
    owners: info.owners.slice(0, MAX_SIGNATURES).map((owner: unknown) => parseAddress(owner, `An owner in ${source}`)),
    threshold: Math.min(Number(parseUint(info.threshold, `The threshold in ${source}`)), MAX_SIGNATURES),
  }
}

/** Reads an export and recomputes its hash. The signatures in it are still only claims. */
export function readExport(file: unknown, source: string): Proposal {
  if (!isObject(file) || !isObject(file.metadata)) {
    throw badInput(`${source} is not a transaction export.`, 'Make one with `safe tx export`.')
  }
  checkFormat(file.formatVersion, FORMAT, source)
  const claimed = parseHash(file.safeTxHash, `"safeTxHash" in ${source}`)
  const chainId = parseChainId(file.chainId, `"chainId" in ${source}`)
  const safe = parseAddress(file.safeAddress, `"safeAddress" in ${source}`)
  const tx = readFields(file.metadata, source)
  const snapshot = readSnapshot(file.safeInfo, source)

  const domain = domainMatching(claimed, chainId, safe, tx)
  if (!domain || (snapshot && signsChainId(snapshot.version) !== domain.signsChainId)) {
    const actual = hashTransaction({ chainId, safe, signsChainId: signsChainId(snapshot?.version ?? '1.3.0') }, tx)
    throw falseHash(
      `${source.replace(/^the /, 'The ')} claims the hash ${claimed}, but its fields hash to ${actual.safeTxHash}.`,
      'It was altered or damaged. Do not sign it; ask the sender for a new export.',
    )
  }
  if (typeof file.safe === 'string' && !file.safe.toLowerCase().endsWith(safe.toLowerCase())) {
    throw badInput(`"safe" and "safeAddress" in ${source} name different Safes.`, 'Ask the sender for a new export.')
  }
  const createdBy = file.createdBy ? parseAddress(file.createdBy, `"createdBy" in ${source}`) : zeroAddress
  return {
    ...domain,
    safeTxHash: claimed,
    tx,
    signatures: readSignatures(file.signatures ?? [], source),
    createdAt: readDate(file.createdAt),
    createdBy: createdBy === zeroAddress ? undefined : createdBy,
    snapshot,
    methods: readMethods(file.methods, tx.data),
    signedMessage: readSignedMessage(file.signedMessage, tx.data, source),
  }
}
