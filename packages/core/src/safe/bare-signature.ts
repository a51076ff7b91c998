import { concatHex, type Hex, numberToHex } from 'viem'
import { type OwnerSignature, signerOf } from './signatures.js'

/** A key's signature that does not say what was signed: signers disagree on `v`, so only its parity is believed. */
export interface BareSignature {
  r: Hex
  s: Hex
  yParity: 0 | 1
}

const V_OVER_HASH = 27
const V_PERSONAL_MESSAGE = 31

/**
 * The ways in which a Safe could read it, each with the signer that it then gives. Almost any bytes give some address
 * both ways, so only knowing who may sign tells the right one. Neither has a `v` of 0 or 1, which a Safe reads as a
 * contract's signature and as an approval.
 */
export async function readingsOf(hash: Hex, { r, s, yParity }: BareSignature): Promise<OwnerSignature[]> {
  const readings: OwnerSignature[] = []
  for (const v of [V_OVER_HASH, V_PERSONAL_MESSAGE]) {
    const signature = concatHex([r, s, numberToHex(v + yParity, { size: 1 })])
    const signer = await signerOf(hash, signature)
    if (signer) readings.push({ signer, signature })
  }
  return readings
}
