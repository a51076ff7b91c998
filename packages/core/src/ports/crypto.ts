export interface ScryptCost {
  n: number
  r: number
  p: number
}

export interface GcmParameters {
  key: Uint8Array
  iv: Uint8Array
  associatedData: Uint8Array
}

/** Both key derivations give 32 bytes, and must not block the thread that draws the terminal. */
export interface CryptoPort {
  randomBytes(length: number): Promise<Uint8Array>
  /** It must take any power of two as `n`: some keystores pass RFC 7914's bound of 2^(16r). */
  scrypt(password: Uint8Array, salt: Uint8Array, cost: ScryptCost): Promise<Uint8Array>
  pbkdf2Sha256(password: Uint8Array, salt: Uint8Array, iterations: number): Promise<Uint8Array>
  /** AES-256-GCM. The 16-byte tag follows the ciphertext. */
  seal(plaintext: Uint8Array, parameters: GcmParameters): Promise<Uint8Array>
  /** The reverse of `seal`; `undefined` when the tag does not match. */
  open(sealed: Uint8Array, parameters: GcmParameters): Promise<Uint8Array | undefined>
  /** For keystore files only. It is its own inverse. */
  aes128Ctr(data: Uint8Array, key: Uint8Array, iv: Uint8Array): Promise<Uint8Array>
}
