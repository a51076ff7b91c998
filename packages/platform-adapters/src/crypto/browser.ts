import type { CryptoPort, GcmParameters } from '@safe-cli/core'
import type { ScryptJob } from './scrypt-worker.js'
// A worker's URL takes no integrity hash. Its code is therefore text inside this module, which has one.
import ScryptWorker from './scrypt-worker.js?worker&inline'

const { subtle } = crypto

const own = (bytes: Uint8Array): Uint8Array<ArrayBuffer> => new Uint8Array(bytes)

const importKey = (key: Uint8Array, algorithm: string, usage: KeyUsage): Promise<CryptoKey> =>
  subtle.importKey('raw', own(key), algorithm, false, [usage])

async function gcm(
  direction: 'encrypt' | 'decrypt',
  data: Uint8Array,
  { key, iv, associatedData }: GcmParameters,
): Promise<Uint8Array> {
  const algorithm = { name: 'AES-GCM', iv: own(iv), additionalData: own(associatedData) }
  return new Uint8Array(await subtle[direction](algorithm, await importKey(key, 'AES-GCM', direction), own(data)))
}

/** Web Crypto has no scrypt. A worker of its own keeps the page responsive, and takes its 128 MB away when it ends. */
function scryptInWorker(job: ScryptJob): Promise<Uint8Array> {
  const worker = new ScryptWorker()
  return new Promise<Uint8Array>((resolve, reject) => {
    worker.addEventListener('message', ({ data }: MessageEvent<Uint8Array>) => resolve(data))
    worker.addEventListener('error', () =>
      reject(new Error('The key could not be derived; the browser may be short of memory.')),
    )
    worker.postMessage(job)
  }).finally(() => worker.terminate())
}

export const browserCrypto: CryptoPort = {
  randomBytes: async (length) => crypto.getRandomValues(new Uint8Array(length)),
  scrypt: (password, salt, cost) => scryptInWorker({ password, salt, cost }),
  async pbkdf2Sha256(password, salt, iterations) {
    const algorithm = { name: 'PBKDF2', hash: 'SHA-256', salt: own(salt), iterations }
    return new Uint8Array(await subtle.deriveBits(algorithm, await importKey(password, 'PBKDF2', 'deriveBits'), 256))
  },
  seal: (plaintext, parameters) => gcm('encrypt', plaintext, parameters),
  open: (sealed, parameters) => gcm('decrypt', sealed, parameters).catch(() => undefined),
  async aes128Ctr(data, key, iv) {
    const algorithm = { name: 'AES-CTR', counter: own(iv), length: 128 }
    return new Uint8Array(await subtle.encrypt(algorithm, await importKey(key, 'AES-CTR', 'encrypt'), own(data)))
  },
}
