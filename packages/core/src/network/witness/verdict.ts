import { isObject } from '../../is-object.js'
import { brief } from '../../view/harmless.js'
import { type Answer, type Claim, quantityIn } from './claims.js'
import { compare, compareField, hasGivenUp } from './compare.js'
import type { Pin } from './pinned-rpc.js'
import { differenceIn, steadinessOf, subjectOf } from './reads.js'

/** Honest nodes can differ on a block until this many are built on it. */
const TIP_BLOCKS = 8n
/** An RPC is behind when a witness is further on by both of these. A quiet chain can go long without a block. */
const BEHIND = { seconds: 60n, blocks: 2n }
const MOST_NAMED = 6

/** From best to worst. `ahead` means that the RPC's newest block is out of date. */
export const WITNESS_STATUSES = ['agrees', 'unavailable', 'lags', 'forked', 'ahead', 'contradicts'] as const

export interface Verdict {
  status: (typeof WITNESS_STATUSES)[number]
  /** A sentence about the witness, without its full stop. Absent when it agrees. */
  reason?: string
}

/** A claim, and what a witness said to the same read. */
export interface Repeated {
  claim: Claim
  answer: Answer | { refusal: string }
}

export interface Testimony {
  /** The witness, to start a sentence. */
  peer: string
  head: { number: bigint; timestamp: bigint }
  /** At each claim's own block. */
  reads: readonly Repeated[]
  /** Those that seldom change, at the witness's newest block. */
  readsAtHead: readonly Repeated[]
}

type Answered = Repeated & { answer: Answer }

const isHeader = ({ claim }: Repeated): boolean => claim.method === 'eth_getBlockByNumber'
const resultOf = (answer: Repeated['answer']): unknown => ('result' in answer ? answer.result : undefined)
const agrees = ({ claim, answer }: Repeated): boolean => !('refusal' in answer) && compare(claim, answer) === 'same'

const differing = (reads: readonly Repeated[]): Answered[] =>
  reads.filter(
    (read): read is Answered => !('refusal' in read.answer) && compare(read.claim, read.answer) === 'differs',
  )

const differsIn = (read: Repeated, field: string): boolean =>
  isHeader(read) && compareField(resultOf(read.claim.answer), resultOf(read.answer), field) === 'differs'

function named(differences: readonly Answered[]): string {
  const all = [...new Set(differences.map(({ claim, answer }) => differenceIn(claim, answer)))]
  const more = all.length > MOST_NAMED ? `; and ${all.length - MOST_NAMED} more` : ''
  return `${all.slice(0, MOST_NAMED).join('; ')}${more}`
}

/** The blocks on which the two may both be honest: at the tip, and either siblings or alike in all that was read. */
function forksAtTip({ head }: Testimony, differences: readonly Answered[]): Set<bigint> {
  const isStateAlike = differences.every(isHeader)
  const forks = differences
    .filter((read) => differsIn(read, 'hash') && head.number - read.claim.block < TIP_BLOCKS)
    .filter((read) => isStateAlike || !differsIn(read, 'parentHash'))
  return new Set(forks.map(({ claim }) => claim.block))
}

/** No lag or fork explains these, so an RPC gains nothing by naming a block that nobody else has. */
function changedConstants({ readsAtHead }: Testimony): Answered[] {
  const isWord = (answer: Answer): boolean => String(resultOf(answer)).length === 66
  return differing(readsAtHead).filter(
    ({ claim, answer }) => steadinessOf(claim) === 'constant' && isWord(claim.answer) && isWord(answer),
  )
}

function isOutOfDate(pin: Pin, { head }: Testimony, now: number): boolean {
  const secondsSince = BigInt(Math.ceil((now - pin.readAt) / 1000))
  return head.number - pin.number > BEHIND.blocks && head.timestamp - pin.timestamp > BEHIND.seconds + secondsSince
}

export function headIn(header: unknown): Testimony['head'] | undefined {
  if (!isObject(header)) return undefined
  const [number, timestamp] = [quantityIn(header.number), quantityIn(header.timestamp)]
  return number === undefined || timestamp === undefined ? undefined : { number, timestamp }
}

/** A witness agrees only if it gave the same answer to every read, and knows of nothing newer that matters. */
export function verdictOn(testimony: Testimony, pins: readonly Pin[], now: number): Verdict {
  const { peer, head, reads, readsAtHead } = testimony
  // Some nodes answer for a block that they lack with their newest state.
  const lacking = reads.filter((read) => read.claim.block > head.number || resultOf(read.answer) === null)
  const lacked = new Set(lacking.map(({ claim }) => claim.block))
  const differences = differing(reads.filter(({ claim }) => !lacked.has(claim.block)))
  const forks = forksAtTip(testimony, differences)
  const contradictions = differences.filter(({ claim }) => !forks.has(claim.block))
  const unconfirmed = reads.find((read) => lacked.has(read.claim.block) || !agrees(read))
  if (contradictions.length === 0 && unconfirmed) contradictions.push(...changedConstants(testimony))
  if (contradictions.length > 0)
    return { status: 'contradicts', reason: `${peer} contradicts the RPC on ${named(contradictions)}` }

  const changes = differing(readsAtHead)
  const andDiffers = (list: readonly Answered[]): string => (list.length > 0 ? `, and differs on ${named(list)}` : '')
  const old = pins.find((pin) => isOutOfDate(pin, testimony, now))
  if (old || (!unconfirmed && changes.some(({ claim }) => claim.block < head.number))) {
    const behind = `The RPC is behind, at block ${(old ?? pins[0])?.number}`
    return { status: 'ahead', reason: `${behind}. ${peer} is at block ${head.number}${andDiffers(changes)}` }
  }
  if (forks.size > 0) {
    const inState = andDiffers(differences.filter((read) => !isHeader(read)))
    return { status: 'forked', reason: `${peer} is on another fork at block ${[...forks][0]}${inState}` }
  }
  if (lacked.size > 0) {
    const lag = `${peer} lags: it is at block ${head.number}, without the RPC's block ${[...lacked][0]}`
    return { status: 'lags', reason: `${lag}${andDiffers(changes)}` }
  }
  if (!unconfirmed) return { status: 'agrees' }
  if (hasGivenUp(unconfirmed.claim.answer) && 'result' in unconfirmed.answer)
    return { status: 'unavailable', reason: `${peer} gives ${subjectOf(unconfirmed.claim)}, which the RPC withheld` }
  const refusal = 'refusal' in unconfirmed.answer ? `: ${brief(unconfirmed.answer.refusal)}` : ''
  return { status: 'unavailable', reason: `${peer} did not confirm ${subjectOf(unconfirmed.claim)}${refusal}` }
}
