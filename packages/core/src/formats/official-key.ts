import { concatBytes } from 'viem'
import type { CryptoPort } from '../ports/crypto.js'
import { fromBase64, utf8 } from './text.js'

const ROUNDS = 100_000

/** 162 bytes in base64: a salt of 64, an IV of 16, a tag of 16, and the key's 66 characters. */
export const OFFICIAL_KEY = /^[A-Za-z0-9+/]{216}$/

/** The text of a key as the official CLI encrypts it, or `undefined` for a wrong password. */
export async function openOfficialKey(crypto: CryptoPort, blob: string, password: string): Promise<string | undefined> {
  const bytes = fromBase64(blob)
  const key = await crypto.pbkdf2Sha256(utf8(password), bytes.subarray(0, 64), ROUNDS)
  const sealed = concatBytes([bytes.subarray(96), bytes.subarray(80, 96)])
  const text = await crypto.open(sealed, { key, iv: bytes.subarray(64, 80), associatedData: new Uint8Array() })
  return text && new TextDecoder().decode(text)
}
