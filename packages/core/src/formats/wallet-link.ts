import { unlessThrows } from '../errors.js'

export interface WalletLink {
  /** `prefix:address`, not yet checked. */
  account: string
  /** The transaction or message that the link points at, if any. */
  hash?: string
}

/** Reads a Safe{Wallet} link. Its host is never contacted, so a self-hosted one is as good. */
export function readWalletLink(text: string): WalletLink | undefined {
  if (!/^https?:\/\//i.test(text)) return undefined
  const parameters = unlessThrows(() => new URL(text).searchParams)
  if (!parameters) return undefined
  const [safe, chain] = [parameters.get('safe'), parameters.get('chain')]
  if (!safe) return undefined
  const id = parameters.get('id') ?? parameters.get('messageHash') ?? ''
  return {
    account: safe.includes(':') || !chain ? safe : `${chain}:${safe}`,
    hash: /^(?:multisig_0x[0-9a-f]{40}_)?(0x[0-9a-f]{64})$/i.exec(id)?.[1]?.toLowerCase(),
  }
}
