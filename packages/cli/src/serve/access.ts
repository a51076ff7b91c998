import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import type { Role } from '@safe-cli/core'
import { LIMITS } from './limits.js'

const FORGET_FAILURES_MS = 10 * 60_000
const MOST_ADDRESSES = 1000

export interface Participant {
  name: string
  role: Role
  from: string
}

interface Secret<T> {
  digest: Buffer
  expires: number
  value: T
}

const digestOf = (secret: string): Buffer => createHash('sha256').update(secret).digest()

/** Secrets that expire. Only their digests are kept, and a guess is compared with every one in constant time. */
class Secrets<T> {
  private entries: Secret<T>[] = []

  issue(value: T, lifetimeMs: number): string {
    const secret = randomBytes(24).toString('base64url')
    this.entries.push({ digest: digestOf(secret), expires: Date.now() + lifetimeMs, value })
    return secret
  }

  find(secret: string): T | undefined {
    const digest = digestOf(secret)
    return this.live().filter((entry) => timingSafeEqual(entry.digest, digest))[0]?.value
  }

  live(): Secret<T>[] {
    this.entries = this.entries.filter(({ expires }) => Date.now() < expires)
    return this.entries
  }

  remove(value: T): void {
    this.entries = this.entries.filter((entry) => entry.value !== value)
  }
}

/** Who may connect: single-use tokens, and the credentials that they are exchanged for. */
export class Access {
  private readonly tokens = new Secrets<{ role: Role }>()
  private readonly credentials = new Secrets<Participant>()
  private readonly failures = new Map<string, { count: number; at: number }>()
  private joined = 0

  invite(role: Role): string {
    return this.tokens.issue({ role }, LIMITS.tokenMs)
  }

  pair(token: string, from: string): { participant: Participant; credential: string } | undefined {
    const invitation = this.tokens.find(token)
    if (!invitation) return undefined
    this.tokens.remove(invitation)
    const participant = { name: `${invitation.role}-${++this.joined}`, role: invitation.role, from }
    return { participant, credential: this.credentials.issue(participant, LIMITS.credentialMs) }
  }

  resume(credential: string): { participant: Participant } | undefined {
    const participant = this.credentials.find(credential)
    return participant && { participant }
  }

  people(): Participant[] {
    return this.credentials.live().map(({ value }) => value)
  }

  revoke(participant: Participant): void {
    this.credentials.remove(participant)
  }

  /** How long an address waits before its next try is even looked at. Two slips are free. */
  delayFor(from: string): number {
    const { count = 0, at = 0 } = this.failures.get(from) ?? {}
    if (Date.now() - at > FORGET_FAILURES_MS) this.failures.delete(from)
    return count < 3 || !this.failures.has(from) ? 0 : Math.min(100 * 2 ** (count - 3), LIMITS.longestDelayMs)
  }

  noteFailure(from: string): void {
    if (this.failures.size >= MOST_ADDRESSES) this.failures.delete(this.failures.keys().next().value ?? '')
    this.failures.set(from, { count: (this.failures.get(from)?.count ?? 0) + 1, at: Date.now() })
  }
}
