import { type Address, concatHex, type Hex, hashMessage, pad, recoverAddress, size, slice } from 'viem'
import { addressInWord, word } from './slots.js'

/** One owner's signature, standing alone: 65 bytes, and for a contract owner a length and a payload after them. */
export interface OwnerSignature {
  signer: Address
  signature: Hex
}

export type SignatureKind = 'ecdsa' | 'eth_sign' | 'approval' | 'contract'

const STATIC_BYTES = 65
const KIND_BY_V: Record<number, SignatureKind> = {
  0: 'contract',
  1: 'approval',
  27: 'ecdsa',
  28: 'ecdsa',
  31: 'eth_sign',
  32: 'eth_sign',
}

const vOf = (signature: Hex): number => Number.parseInt(signature.slice(130, 132), 16)
const wordAt = (bytes: Hex, offset: number): bigint => BigInt(slice(bytes, offset, offset + 32))

/** `undefined` for bytes that are no signature that a Safe reads. */
export function kindOf(signature: Hex): SignatureKind | undefined {
  if (!/^0x([0-9a-f]{2}){65,}$/i.test(signature)) return undefined
  const kind = KIND_BY_V[vOf(signature)]
  if (kind !== 'contract') return size(signature) === STATIC_BYTES ? kind : undefined
  const room = size(signature) - STATIC_BYTES - 32
  const wellFormed = room >= 0 && wordAt(signature, 32) === 65n && wordAt(signature, STATIC_BYTES) <= room
  return wellFormed ? kind : undefined
}

export function contractPayload(signature: Hex): Hex {
  const start = 2 + 2 * (STATIC_BYTES + 32)
  return `0x${signature.slice(start, start + 2 * Number(wordAt(signature, STATIC_BYTES)))}`
}

/**
 * Whose signature this is. For an approval or a contract signature that is only a claim, which the chain must confirm.
 */
export async function signerOf(hash: Hex, signature: Hex): Promise<Address | undefined> {
  const kind = kindOf(signature)
  if (kind === undefined) return undefined
  if (kind === 'approval' || kind === 'contract') return addressInWord(slice(signature, 0, 32))
  const ethSign = kind === 'eth_sign'
  return recoverAddress({
    hash: ethSign ? hashMessage({ raw: hash }) : hash,
    signature: {
      r: slice(signature, 0, 32),
      s: slice(signature, 32, 64),
      yParity: vOf(signature) - (ethSign ? 31 : 27),
    },
  }).catch(() => undefined)
}

/** Stands for an owner who called `approveHash`, or who sends the execution. */
export const approvalBy = (signer: Address): OwnerSignature => ({
  signer,
  signature: concatHex([pad(signer), word(0), '0x01']).toLowerCase() as Hex,
})

const bySigner = (a: OwnerSignature, b: OwnerSignature): number => Number(BigInt(a.signer) - BigInt(b.signer))

/** Joins signatures as a Safe reads them: ascending by owner, with the payloads of contract owners at the end. */
export function packSignatures(signatures: readonly OwnerSignature[]): Hex {
  const tails: Hex[] = []
  let offset = STATIC_BYTES * signatures.length
  const heads = signatures.toSorted(bySigner).map(({ signer, signature }) => {
    if (kindOf(signature) !== 'contract') return signature
    const payload = contractPayload(signature)
    const head = concatHex([pad(signer), word(offset), '0x00'])
    tails.push(word(size(payload)), payload)
    offset += 32 + size(payload)
    return head
  })
  return concatHex([...heads, ...tails])
}

/** Anyone can write an approval or a contract signature in another's name. */
export const isByKey = ({ signature }: OwnerSignature): boolean =>
  ['ecdsa', 'eth_sign'].includes(kindOf(signature) ?? '')

/** Those whose own keys have signed. */
export const keySigners = (signatures: readonly OwnerSignature[]): Address[] =>
  signatures.filter(isByKey).map(({ signer }) => signer)

/** For output: marks each entry that is no key's signature, and that the chain has not confirmed. */
export const withClaimsMarked = <T extends OwnerSignature>(
  signatures: readonly T[],
  confirmed: readonly OwnerSignature[] = [],
): (T & { claimed?: true })[] =>
  signatures.map((entry) =>
    isByKey(entry) || confirmed.some(({ signature }) => signature === entry.signature)
      ? entry
      : { ...entry, claimed: true },
  )
