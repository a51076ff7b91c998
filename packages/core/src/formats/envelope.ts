import * as z from 'zod/mini'
import type { CryptoPort } from '../ports/crypto.js'
import { fromBase64, toBase64, utf8 } from './text.js'

export const ENVELOPE_VERSION = 1
const COST = { n: 2 ** 17, r: 8, p: 1 } as const
const base64 = z.string().check(
  z.regex(/^[A-Za-z0-9+/]*={0,2}$/),
  z.refine((text) => text.length % 4 === 0),
)

/** A secret under a password. The version fixes the algorithms and their cost, so a file cannot weaken or inflate it. */
export const envelopeSchema = z.object({
  version: z.literal(ENVELOPE_VERSION),
  cipher: z.literal('aes-256-gcm'),
  kdf: z.literal('scrypt'),
  n: z.literal(COST.n),
  r: z.literal(COST.r),
  p: z.literal(COST.p),
  salt: base64,
  iv: base64,
  sealed: base64,
})

export type Envelope = z.infer<typeof envelopeSchema>

// Keyboards differ in how they compose accented letters.
const deriveKey = (crypto: CryptoPort, password: string, salt: Uint8Array): Promise<Uint8Array> =>
  crypto.scrypt(utf8(password.normalize('NFKC')), salt, COST)

/** `purpose` is authenticated with the secret, so that an envelope opens only in the place that it was made for. */
export async function sealEnvelope(
  crypto: CryptoPort,
  secret: Uint8Array,
  password: string,
  purpose: string,
): Promise<Envelope> {
  const [salt, iv] = await Promise.all([crypto.randomBytes(32), crypto.randomBytes(12)])
  const key = await deriveKey(crypto, password, salt)
  const sealed = await crypto.seal(secret, { key, iv, associatedData: utf8(purpose) })
  return {
    version: ENVELOPE_VERSION,
    cipher: 'aes-256-gcm',
    kdf: 'scrypt',
    ...COST,
    salt: toBase64(salt),
    iv: toBase64(iv),
    sealed: toBase64(sealed),
  }
}

/** `undefined` for a wrong password. */
export async function openEnvelope(
  crypto: CryptoPort,
  envelope: Envelope,
  password: string,
  purpose: string,
): Promise<Uint8Array | undefined> {
  const key = await deriveKey(crypto, password, fromBase64(envelope.salt))
  return crypto.open(fromBase64(envelope.sealed), { key, iv: fromBase64(envelope.iv), associatedData: utf8(purpose) })
}
