import type { Hex } from 'viem'
import { badInput, falseHash } from '../errors.js'
import { isObject } from '../is-object.js'
import { messageRequest } from '../safe/message.js'
import type { CollectedSignature, SafeSnapshot, SignedPayload } from '../safe/proposal.js'
import { hashTyped, type SafeDomain } from '../safe/transaction.js'
import { isAtLeast } from '../safe/versions.js'
import { checkFormat, readDate, readSignatures, readSnapshot } from './export.js'
import { type Content, contentFrom, contentJson, rawHashOf } from './message-content.js'
import { parseAddress, parseChainId, parseHash } from './values.js'

export const MESSAGE_FORMAT = 1

export interface SafeMessage extends SafeDomain {
  safeMessageHash: Hex
  content: Content
  signatures: readonly CollectedSignature[]
  createdAt: string
  snapshot?: SafeSnapshot
}

export interface MessageHashes {
  safeMessageHash: Hex
  domainHash: Hex
  messageHash: Hex
  /** The hash that the dapp knows, which the Safe's own message wraps. */
  rawMessageHash: Hex
}

export function hashesOfMessage(domain: SafeDomain, content: Content): MessageHashes {
  const rawMessageHash = rawHashOf(content)
  const { digest, domainHash, messageHash } = hashTyped(messageRequest(domain, rawMessageHash))
  return { safeMessageHash: digest, domainHash, messageHash, rawMessageHash }
}

/** A contract owner is shown the bare hash up to 1.3.0, and the Safe's own preimage from 1.4.1. */
export function signedOfMessage(message: SafeMessage, version = '1.4.1'): SignedPayload {
  const raw = rawHashOf(message.content)
  const { digest, preimage } = hashTyped(messageRequest(message, raw))
  return { hash: digest, data: isAtLeast(version, '1.4.0') ? preimage : raw }
}

export const writeMessage = (message: SafeMessage): Record<string, unknown> => ({
  safeMessageHash: message.safeMessageHash,
  chainId: message.chainId,
  safeAddress: message.safe,
  message: contentJson(message.content),
  signatures: message.signatures,
  createdAt: message.createdAt,
  formatVersion: MESSAGE_FORMAT,
  safeInfo: message.snapshot,
})

/** Reads an exported message and recomputes its hash. The signatures in it are still only claims. */
export function readMessage(file: unknown, source: string): SafeMessage {
  if (!isObject(file) || file.safeMessageHash === undefined)
    throw badInput(`${source} is not a message export.`, 'Make one with `safe message export`.')
  checkFormat(file.formatVersion, MESSAGE_FORMAT, source)
  const claimed = parseHash(file.safeMessageHash, `"safeMessageHash" in ${source}`)
  const chainId = parseChainId(file.chainId, `"chainId" in ${source}`)
  const safe = parseAddress(file.safeAddress, `"safeAddress" in ${source}`)
  const content = contentFrom(file.message, source)
  const domain = [true, false]
    .map((signsChainId) => ({ chainId, safe, signsChainId }))
    .find((each) => hashesOfMessage(each, content).safeMessageHash === claimed)
  if (!domain)
    throw falseHash(
      `${source} claims the hash ${claimed}, which is not that of its message.`,
      'It was altered or damaged. Do not sign it.',
    )
  return {
    ...domain,
    safeMessageHash: claimed,
    content,
    signatures: readSignatures(file.signatures ?? [], source),
    createdAt: readDate(file.createdAt),
    snapshot: readSnapshot(file.safeInfo, source),
  }
}
