import type { Address, Hex } from 'viem'
import type { OwnerSignature } from './signatures.js'
import { hashTyped, type SafeDomain, type SafeTransaction, transactionRequest } from './transaction.js'

/** What owners sign: a hash, and the bytes that a Safe before 1.5.0 shows to a contract owner in its place. */
export interface SignedPayload {
  hash: Hex
  data: Hex
}

export function signedPayloadOf(proposal: Proposal): SignedPayload {
  const { digest, preimage } = hashTyped(transactionRequest(proposal, proposal.tx))
  return { hash: digest, data: preimage }
}

export interface CollectedSignature extends OwnerSignature {
  signedAt: string
}

/** A Safe's settings as they once were, or as a file claims. They inform an offline signer and are never counted on. */
export interface SafeSnapshot {
  version: string
  owners: readonly Address[]
  threshold: number
}

/** A transaction on its way round the owners. `safeTxHash` is always computed here from the other fields. */
export interface Proposal extends SafeDomain {
  safeTxHash: Hex
  tx: SafeTransaction
  signatures: readonly CollectedSignature[]
  createdAt: string
  createdBy?: Address
  snapshot?: SafeSnapshot
  /** The functions that it is said to call, as in `setPeer(uint32 eid,bytes32 peer)`. They are not signed. */
  methods?: readonly string[]
  /** The text or EIP-712 JSON that it is said to sign on chain. A review believes it only by the hash in the call. */
  signedMessage?: string | object
}

/** `nonce-used` is for a nonce whose use could not be traced, and `void` for a hash that the Safe would not compute. */
export type TransactionState =
  'pending' | 'signed' | 'submitted' | 'executed' | 'failed' | 'replaced' | 'nonce-used' | 'void'

/** Adds signatures that are not there yet. An owner may have several, since one that is unchecked may prove false. */
export function mergeSignatures(
  held: readonly CollectedSignature[],
  added: readonly CollectedSignature[],
): CollectedSignature[] {
  // Oldest first, so that the result does not depend on the order of arrival.
  const all = [...held, ...added].sort((a, b) => (a.signedAt + a.signature < b.signedAt + b.signature ? -1 : 1))
  return all.filter(({ signature }, index) => all.findIndex((other) => other.signature === signature) === index)
}
