import { type Hex, numberToHex } from 'viem'
import { badInput, falseSignature } from '../errors.js'
import type { BareSignature } from '../safe/bare-signature.js'

const PARITY_BY_V: Record<number, 0 | 1> = { 0: 0, 1: 1, 27: 0, 28: 1, 31: 0, 32: 1 }
const PARITY_BIT = 1n << 255n

/** Reads `r ‖ s ‖ v`, or EIP-2098's 64 bytes. No error quotes the text, which may be a key given by mistake. */
export function readBareSignature(text: string, what: string): BareSignature {
  const unwrapped = text.replace(/\s/g, '').replace(/^(["'])(.*)\1$/, '$2')
  const digits = /^(?:0x)?([0-9a-f]*)$/.exec(unwrapped.toLowerCase())?.[1]
  if (digits?.length !== 128 && digits?.length !== 130) {
    throw badInput(
      digits === undefined ? `${what} is not hex.` : `${what} has ${digits.length} hex digits.`,
      "Give one owner's signature: 130 hex digits, or 128 in the compact form.",
    )
  }
  const r: Hex = `0x${digits.slice(0, 64)}`
  const s: Hex = `0x${digits.slice(64, 128)}`
  if (digits.length === 128) {
    return { r, s: numberToHex(BigInt(s) % PARITY_BIT, { size: 32 }), yParity: BigInt(s) < PARITY_BIT ? 0 : 1 }
  }
  const v = Number.parseInt(digits.slice(128), 16)
  const yParity = PARITY_BY_V[v]
  if (yParity === undefined) {
    throw falseSignature(
      `${what} ends in a v of ${v}, which no signature of a message has.`,
      'Nothing was stored. Its last byte must be 0, 1, 27, 28, 31 or 32; some signers print that byte first.',
    )
  }
  return { r, s, yParity }
}
