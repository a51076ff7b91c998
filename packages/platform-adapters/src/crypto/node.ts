import { createCipheriv, createDecipheriv, pbkdf2, randomBytes, scrypt } from 'node:crypto'
import type { CryptoPort, ScryptCost } from '@safe-cli/core'

const TAG_BYTES = 16
const KEY_BYTES = 32

const joined = (...parts: Uint8Array[]): Uint8Array => new Uint8Array(Buffer.concat(parts))

const derived = (start: (done: (error: Error | null, key: Buffer) => void) => void): Promise<Uint8Array> =>
  new Promise((resolve, reject) => start((error, key) => (error ? reject(error) : resolve(joined(key)))))

async function scryptAtAnyCost(password: Uint8Array, salt: Uint8Array, { n, r, p }: ScryptCost): Promise<Uint8Array> {
  if (n < 2 ** (16 * r))
    return derived((done) => scrypt(password, salt, KEY_BYTES, { N: n, r, p, maxmem: 256 * r * (n + p + 2) }, done))
  // OpenSSL refuses a larger n, which Python's eth-account long wrote by default.
  const { scryptAsync } = await import('@noble/hashes/scrypt.js')
  return scryptAsync(password, salt, { N: n, r, p, dkLen: KEY_BYTES })
}

export const nodeCrypto: CryptoPort = {
  randomBytes: async (length) => joined(randomBytes(length)),
  scrypt: scryptAtAnyCost,
  pbkdf2Sha256: (password, salt, iterations) =>
    derived((done) => pbkdf2(password, salt, iterations, KEY_BYTES, 'sha256', done)),
  async seal(plaintext, { key, iv, associatedData }) {
    const cipher = createCipheriv('aes-256-gcm', key, iv).setAAD(associatedData)
    return joined(cipher.update(plaintext), cipher.final(), cipher.getAuthTag())
  },
  async open(sealed, { key, iv, associatedData }) {
    try {
      const decipher = createDecipheriv('aes-256-gcm', key, iv, { authTagLength: TAG_BYTES })
      decipher.setAAD(associatedData).setAuthTag(sealed.subarray(-TAG_BYTES))
      return joined(decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final())
    } catch {
      return undefined
    }
  },
  async aes128Ctr(data, key, iv) {
    const cipher = createCipheriv('aes-128-ctr', key, iv)
    return joined(cipher.update(data), cipher.final())
  },
}
