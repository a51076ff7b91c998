import { scrypt } from '@noble/hashes/scrypt.js'
import type { ScryptCost } from '@safe-cli/core'

export interface ScryptJob {
  password: Uint8Array
  salt: Uint8Array
  cost: ScryptCost
}

self.addEventListener('message', ({ data: { password, salt, cost } }: MessageEvent<ScryptJob>) => {
  self.postMessage(scrypt(password, salt, { N: cost.n, r: cost.r, p: cost.p, dkLen: 32 }))
})
