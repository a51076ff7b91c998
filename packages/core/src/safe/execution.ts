import { type Address, decodeFunctionData, type Hex, slice } from 'viem'
import { safeAbi } from './abi.js'
import { approvalBy, keySigners, type OwnerSignature } from './signatures.js'

// A Safe takes its sender's approval for any hash, and `execTransaction` holds no nonce. Calldata whose signatures
// would hold for another hash can therefore run again at the next nonce. Only a key's signature is sure to prevent that.

/**
 * As many signatures as the threshold, if there are that many, with keys' first. Where no key has signed, a sender
 * who is an owner is always among them, so that it can bind the hash.
 */
export function chooseSignatures(
  counted: readonly OwnerSignature[],
  threshold: number,
  owningSender: Address | undefined,
): OwnerSignature[] {
  const withKeys = keySigners(counted)
  const byKey = counted.filter(({ signer }) => withKeys.includes(signer))
  const byOthers = counted.filter(({ signer }) => !withKeys.includes(signer) && signer !== owningSender)
  const bySender = owningSender && !withKeys.includes(owningSender) ? [approvalBy(owningSender)] : []
  const ranked = byKey.length === 0 ? [...bySender, ...byOthers] : [...byKey, ...byOthers, ...bySender]
  return ranked.slice(0, threshold)
}

/** The packed signatures in a call of `execTransaction`. */
export function signaturesIn(calldata: Hex): Hex {
  const { functionName, args } = decodeFunctionData({ abi: safeAbi, data: calldata })
  return functionName === 'execTransaction' ? args[9] : '0x'
}

/** Whether packed signatures rest on the sender's approval, with no key's signature beside it. */
export function isReplayable(packed: Hex, sender: Address): boolean {
  const heads: Hex[] = []
  // Contract owners' payloads follow the 65-byte entries, from the lowest offset that those name.
  let end = (packed.length - 2) / 2
  for (let start = 0; start + 65 <= end; start += 65) {
    const head = slice(packed, start, start + 65)
    if (head.endsWith('00')) end = Math.min(end, Number(slice(head, 32, 64)))
    heads.push(head)
  }
  const hasKeySignature = heads.some((head) => !head.endsWith('00') && !head.endsWith('01'))
  return !hasKeySignature && heads.includes(approvalBy(sender).signature)
}

/** Puts the sender's signature in the place of its approval. Both are 65 bytes, so nothing else moves. */
export const withSenderSignature = (packed: Hex, { signer, signature }: OwnerSignature): Hex =>
  packed.replace(approvalBy(signer).signature.slice(2), signature.slice(2)) as Hex
