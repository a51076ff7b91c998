import { type Address, bytesToHex, concatBytes, type Hex, hexToBytes, keccak256, pad } from 'viem'
import { badInput } from '../errors.js'
import { isObject } from '../is-object.js'
import type { CryptoPort, ScryptCost } from '../ports/crypto.js'
import { utf8 } from './text.js'

const EXPORT_COST: ScryptCost = { n: 2 ** 17, r: 8, p: 1 }
/** Twice geth's strongest setting in memory, and four times in work. */
const MAX_SCRYPT_BLOCKS = 2 ** 22
const MAX_SCRYPT_WORK = 2 ** 23
const MAX_PBKDF2_ROUNDS = 10_000_000

/** A version 3 keystore, as geth and Foundry write it. */
export interface Keystore {
  /** Not covered by the MAC, and absent from some files. */
  claimedAddress?: string
  kdf: ScryptCost | { rounds: number }
  salt: Uint8Array
  iv: Uint8Array
  ciphertext: Uint8Array
  mac: Uint8Array
}

export function readKeystore(file: unknown, source: string): Keystore {
  const refuse = (problem: string): Error =>
    badInput(`${source} is not a usable keystore: ${problem}.`, 'Use a version 3 keystore, as geth and Foundry write.')
  const section = (value: unknown, name: string): Record<string, unknown> => {
    if (!isObject(value)) throw refuse(`it has no "${name}" section`)
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.toLowerCase(), item]))
  }
  const bytes = (value: unknown, name: string, length?: number): Uint8Array => {
    const digits = typeof value === 'string' ? /^(?:0x)?((?:[0-9a-f]{2}){1,128})$/i.exec(value)?.[1] : undefined
    if (!digits || (length && digits.length !== 2 * length)) throw refuse(`"${name}" is malformed`)
    return hexToBytes(`0x${digits}`)
  }
  const count = (value: unknown, name: string): number => {
    if (!Number.isSafeInteger(Number(value)) || Number(value) < 1) throw refuse(`"${name}" is malformed`)
    return Number(value)
  }

  const top = section(file, 'crypto')
  const crypto = section(top.crypto, 'crypto')
  const parameters = section(crypto.kdfparams, 'kdfparams')
  if (Number(top.version) !== 3) throw refuse('its version is not 3')
  if (crypto.cipher !== 'aes-128-ctr') throw refuse('its cipher is not aes-128-ctr')

  function readKdf(): Keystore['kdf'] {
    if (crypto.kdf === 'pbkdf2' && parameters.prf === 'hmac-sha256') {
      const rounds = count(parameters.c, 'c')
      if (rounds > MAX_PBKDF2_ROUNDS) throw refuse('its key derivation would take too long')
      return { rounds }
    }
    if (crypto.kdf !== 'scrypt') throw refuse('its key derivation is neither scrypt nor PBKDF2 with SHA-256')
    const [n, r, p] = [count(parameters.n, 'n'), count(parameters.r, 'r'), count(parameters.p, 'p')]
    if (n * r > MAX_SCRYPT_BLOCKS || n * r * p > MAX_SCRYPT_WORK || r * p > 1024) {
      throw refuse('its key derivation would take too much time or memory')
    }
    if (n < 2 || (n & (n - 1)) !== 0) throw refuse('its "n" is not a power of two')
    return { n, r, p }
  }

  return {
    claimedAddress:
      typeof top.address === 'string' && top.address !== ''
        ? `0x${top.address.replace(/^0x/, '').toLowerCase()}`
        : undefined,
    kdf: readKdf(),
    salt: bytes(parameters.salt, 'salt'),
    iv: bytes(section(crypto.cipherparams, 'cipherparams').iv, 'iv', 16),
    ciphertext: bytes(crypto.ciphertext, 'ciphertext'),
    mac: bytes(crypto.mac, 'mac', 32),
  }
}

const macOf = (derived: Uint8Array, ciphertext: Uint8Array): Hex =>
  keccak256(concatBytes([derived.slice(16, 32), ciphertext]))

async function decrypt(crypto: CryptoPort, keystore: Keystore, password: string): Promise<Hex | undefined> {
  const { kdf, salt, iv, ciphertext, mac } = keystore
  const derived = await ('rounds' in kdf
    ? crypto.pbkdf2Sha256(utf8(password), salt, kdf.rounds)
    : crypto.scrypt(utf8(password), salt, kdf))
  if (macOf(derived, ciphertext) !== bytesToHex(mac)) return undefined
  const key = await crypto.aes128Ctr(ciphertext, derived.slice(0, 16), iv)
  // Early geth dropped a key's leading zeros.
  return bytesToHex(key.length < 32 ? pad(key) : key)
}

/** `undefined` for a wrong password. geth encrypts with the password as it was typed, and ethers with its NFKC form. */
export async function openKeystore(crypto: CryptoPort, keystore: Keystore, password: string): Promise<Hex | undefined> {
  for (const spelling of new Set([password, password.normalize('NFKC')])) {
    const key = await decrypt(crypto, keystore, spelling)
    if (key) return key
  }
  return undefined
}

export async function writeKeystore(crypto: CryptoPort, key: Hex, address: Address, password: string): Promise<object> {
  const [salt, iv, id] = await Promise.all([crypto.randomBytes(32), crypto.randomBytes(16), crypto.randomBytes(16)])
  const derived = await crypto.scrypt(utf8(password), salt, EXPORT_COST)
  const ciphertext = await crypto.aes128Ctr(hexToBytes(key), derived.slice(0, 16), iv)
  const bare = (value: Uint8Array): string => bytesToHex(value).slice(2)
  return {
    version: 3,
    id: bare(id).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-'),
    address: address.slice(2).toLowerCase(),
    crypto: {
      cipher: 'aes-128-ctr',
      cipherparams: { iv: bare(iv) },
      ciphertext: bare(ciphertext),
      kdf: 'scrypt',
      kdfparams: { dklen: 32, ...EXPORT_COST, salt: bare(salt) },
      mac: macOf(derived, ciphertext).slice(2),
    },
  }
}
