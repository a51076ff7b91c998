import type { Address, Hex } from 'viem'
import { badInput, SafeError, unlessBadInput } from '../errors.js'
import { asObject } from '../is-object.js'
import type { CollectedSignature, Proposal } from '../safe/proposal.js'
import { MAX_SIGNATURES, readDate, readExport } from './export.js'
import { readMessage, type SafeMessage } from './message.js'
import { looksLikeAddress, parseAddress, parseHash, parseHex, parseUint } from './values.js'

// Only what can be checked is read from the service. Its decoding, owners and thresholds are passed over.

const SOURCE = "the service's copy"

/** Still only claims. One without a signature stands for an approval, which is read from the chain anyway. */
const confirmationsIn = (list: unknown): CollectedSignature[] =>
  (Array.isArray(list) ? list : [])
    .slice(0, MAX_SIGNATURES)
    .map(asObject)
    .flatMap(
      ({ owner, signature, submissionDate, created }) =>
        unlessBadInput(() => ({
          signer: parseAddress(owner, 'It'),
          signature: parseHex(signature, 'It'),
          signedAt: readDate(submissionDate ?? created),
        })) ?? [],
    )

function assertOfSafe(found: { safe: Address }, safe: Address): void {
  if (found.safe !== safe) throw badInput(`It belongs to another Safe, ${found.safe}.`, 'Check the link.')
}

export function readServiceTransaction(item: unknown, chainId: string, safe: Address): Proposal {
  const entry = asObject(item)
  const { safeTxHash, safe: safeAddress, submissionDate: createdAt } = entry
  const proposal = readExport({ safeTxHash, chainId, safeAddress, metadata: entry, createdAt }, SOURCE)
  assertOfSafe(proposal, safe)
  return { ...proposal, signatures: confirmationsIn(entry.confirmations) }
}

/** Anyone can post an unsigned proposal. The service marks it so, and should leave it out of its lists. */
export const isUntrusted = (item: unknown): boolean => asObject(item).trusted === false

/** Where the service says that a transaction was executed. The hash is computed from the fields; the rest is its word. */
export function readExecutedTransaction(
  item: unknown,
  chainId: string,
  safe: Address,
): { safeTxHash: Hex; nonce: bigint; txHash: Hex } {
  const { safeTxHash, tx } = readServiceTransaction(item, chainId, safe)
  return { safeTxHash, nonce: tx.nonce, txHash: parseHash(asObject(item).transactionHash, 'Its transaction hash') }
}

export function readServiceMessage(item: unknown, chainId: string, safe: Address): SafeMessage {
  const entry = asObject(item)
  const { messageHash, safe: safeAddress, created: createdAt } = entry
  const file = { safeMessageHash: messageHash ?? '', chainId, safeAddress, message: entry.message, createdAt }
  const message = readMessage(file, SOURCE)
  assertOfSafe(message, safe)
  return { ...message, signatures: confirmationsIn(entry.confirmations) }
}

/** How far the service's index has come, for telling an empty queue from one that it has not caught up with. */
export const readIndexedNonce = (info: unknown): bigint | undefined =>
  unlessBadInput(() => parseUint(asObject(info).nonce, 'It'))

export const addressesIn = (items: readonly unknown[], field: string): Address[] =>
  items.flatMap((item) => unlessBadInput(() => parseAddress(asObject(item)[field], 'It')) ?? [])

export interface HistoryTransfer {
  from: Address
  to: Address
  /** Absent for the coin. */
  token?: Address
  amount: bigint
  tokenId?: bigint
}

export interface HistoryEntry {
  kind: 'multisig' | 'module' | 'incoming'
  date: string
  txHash: Hex
  succeeded: boolean
  proposal?: Proposal
  module?: Address
  transfers: HistoryTransfer[]
}

function readTransfer({ type, from, to, tokenAddress, value, tokenId }: Record<string, unknown>): HistoryTransfer {
  const id = tokenId === null || tokenId === undefined ? undefined : parseUint(tokenId, 'A token id')
  return {
    ...{ from: parseAddress(from, 'A sender'), to: parseAddress(to, 'A recipient'), tokenId: id },
    token: type === 'ETHER_TRANSFER' ? undefined : parseAddress(tokenAddress, 'A token'),
    amount: id === undefined ? parseUint(value ?? 0, 'An amount') : 1n,
  }
}

export function readHistoryEntry(item: unknown, chainId: string, safe: Address): HistoryEntry {
  const entry = asObject(item)
  const kind =
    entry.txType === 'MULTISIG_TRANSACTION' ? 'multisig' : entry.txType === 'MODULE_TRANSACTION' ? 'module' : 'incoming'
  return {
    kind,
    date: typeof entry.executionDate === 'string' ? readDate(entry.executionDate) : '',
    txHash: parseHash(entry.transactionHash ?? entry.txHash, 'Its transaction hash'),
    succeeded: entry.isSuccessful !== false,
    proposal: kind === 'multisig' ? readServiceTransaction(entry, chainId, safe) : undefined,
    module: looksLikeAddress(String(entry.module)) ? parseAddress(entry.module, 'Its module') : undefined,
    transfers: (Array.isArray(entry.transfers) ? entry.transfers : []).map(asObject).map(readTransfer),
  }
}

export interface SkippedItem {
  hash: string
  reason: string
}

/** Reads each item by itself, so that one bad entry is named and the rest still arrive. */
export function readItems<T>(
  items: readonly unknown[],
  read: (item: unknown) => T,
): { found: T[]; leftOut: SkippedItem[] } {
  const [found, leftOut]: [T[], SkippedItem[]] = [[], []]
  for (const item of items) {
    try {
      found.push(read(item))
    } catch (error) {
      if (!(error instanceof SafeError)) throw error
      const { safeTxHash, messageHash, transactionHash, txHash } = asObject(item)
      const hash = String(safeTxHash ?? messageHash ?? transactionHash ?? txHash).slice(0, 66)
      leftOut.push({ hash, reason: error.message })
    }
  }
  return { found, leftOut }
}
