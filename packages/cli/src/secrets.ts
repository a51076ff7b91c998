import { createHash, timingSafeEqual } from 'node:crypto'

export const digestOf = (secret: string): Buffer => createHash('sha256').update(secret).digest()

/** In constant time. Digests are compared, since they have one length whatever was offered. */
export const isSameSecret = (offered: string, secret: string): boolean =>
  timingSafeEqual(digestOf(offered), digestOf(secret))
