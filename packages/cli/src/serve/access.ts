import { randomBytes, randomInt, timingSafeEqual } from 'node:crypto'
import type { Applicant, Role } from '@safe-cli/core'
import { digestOf } from '../secrets.js'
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

  /** Gives an entry's secret another meaning, among other secrets. */
  move<U>(value: T, to: Secrets<U>, meaning: U, lifetimeMs: number): void {
    for (const { digest } of this.live().filter((entry) => entry.value === value))
      to.entries.push({ digest, expires: Date.now() + lifetimeMs, value: meaning })
    this.remove(value)
  }

  remove(value: T): void {
    this.entries = this.entries.filter((entry) => entry.value !== value)
  }
}

/** What a token or a credential has got someone. `credential` is there when it is new. */
export type Entry = ({ participant: Participant } | { applicant: Applicant }) & { credential?: string }

/** Who may connect: single-use tokens, and the credentials that they are exchanged for. */
export class Access {
  private readonly tokens = new Secrets<{ role: Role }>()
  private readonly credentials = new Secrets<Participant>()
  private readonly applicants = new Secrets<Applicant>()
  private readonly failures = new Map<string, { count: number; at: number }>()
  private joined = 0

  constructor(private readonly needsApproval = false) {}

  invite(role: Role): string {
    return this.tokens.issue({ role }, LIMITS.tokenMs)
  }

  pair(token: string, from: string): Entry | undefined {
    const invitation = this.tokens.find(token)
    if (!invitation) return undefined
    this.tokens.remove(invitation)
    if (this.needsApproval) {
      const applicant = { code: this.newCode(), role: invitation.role, from }
      return { applicant, credential: this.applicants.issue(applicant, LIMITS.approvalMs) }
    }
    const participant = this.enrol(invitation.role, from)
    return { participant, credential: this.credentials.issue(participant, LIMITS.credentialMs) }
  }

  private enrol(role: Role, from: string): Participant {
    return { name: `${role}-${++this.joined}`, role, from }
  }

  /** Chosen here, so that nobody can copy another's. No two that are waiting are within one slip of each other. */
  private newCode(): string {
    for (;;) {
      const code = String(randomInt(1_000_000)).padStart(6, '0')
      const differences = (other: string): number => [...code].filter((digit, index) => digit !== other[index]).length
      if (this.waiting().every((other) => differences(other.code) > 2)) return code
    }
  }

  resume(credential: string): Entry | undefined {
    const [participant, applicant] = [this.credentials.find(credential), this.applicants.find(credential)]
    return participant ? { participant } : applicant && { applicant }
  }

  waiting(): Applicant[] {
    return this.applicants.live().map(({ value }) => value)
  }

  /** Ends an applicant's wait. If they are approved, their credential becomes a participant's. */
  decide(applicant: Applicant, isApproved: boolean): Participant | undefined {
    const participant = isApproved ? this.enrol(applicant.role, applicant.from) : undefined
    if (participant) this.applicants.move(applicant, this.credentials, participant, LIMITS.credentialMs)
    else this.applicants.remove(applicant)
    return participant
  }

  timeLeft(participant: Participant): number {
    return (this.credentials.live().find(({ value }) => value === participant)?.expires ?? Date.now()) - Date.now()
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
