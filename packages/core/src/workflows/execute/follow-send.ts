import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, hasCode, networkError, revertedError, SafeError } from '../../errors.js'
import type { Rpc } from '../../network/rpc.js'
import { findEnding, isKnownToNode, lastAttempt, type SendEnding } from '../../network/send-ending.js'
import type { Chain } from '../../store/chains.js'
import { saveCheckpoints } from '../../store/checkpoints.js'
import {
  attemptOf,
  type Baseline,
  isAsked,
  type PendingSend,
  pendingSends,
  type SignedSend,
  txHashesOf,
} from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { sleep } from '../../waiting.js'

const WAIT_MINUTES = 10
/** How long the RPC may fail, or show no sign of the transaction, before the command gives up. */
const TROUBLE_MS = 20_000
/** How often the node is asked whether it still has the transaction. */
const REMINDER_MS = 10_000
const SPARES_AFTER_MS = 3000

/** One action on a Safe that takes effect at most once, however often its command is interrupted and run again. */
export interface SendAction<Result> {
  chain: Chain
  rpc: Rpc
  /** From `pendingSendKey`. */
  key: string
  safe: Address
  /** The least that the Safe's nonce is once the action has taken effect. */
  safeNonceAfter: bigint
  /** An earlier attempt that `resume` has given up waiting for, and whose record a new one may replace. */
  givenUp?: PendingSend
  /**
   * Present if a second copy of the call would take effect too. An attempt is then never given up while it can be mined,
   * and its record stays once it has paid.
   */
  paysEachTime?: { txHashOf(result: Result): Hex }
  /** Stored with a new attempt, for `conclude`. */
  baseline?: Baseline
  /**
   * Reads and stores what the chain shows of the action. `undefined` means that it surely has not taken effect.
   * Where the RPC cannot tell, this must throw a network error, which keeps the record.
   */
  conclude(ending: SendEnding, pending: PendingSend): Promise<Result | undefined>
}

export interface Concluded<Result> {
  ending: SendEnding
  result: Result | undefined
}

export function resultOf<Result>({ result, ending }: Concluded<Result>, { sender }: PendingSend): Result {
  if (result !== undefined) return result
  if (ending.receipt) {
    throw revertedError(
      `The Ethereum transaction ${ending.receipt.txHash} reverted.`,
      'It cost gas and changed nothing else. Run the command again to see why.',
    )
  }
  const message = ending.receiptRefused
    ? `The RPC gives no receipt, but the nonce of ${sender} is used and the chain shows that this did not take effect.`
    : `Another transaction from ${sender} took this one's place.`
  throw new SafeError('failure', message, 'Run the command again.')
}

/** Ctrl-C and a failing RPC leave the outcome unknown, so their errors say which transaction to look for. */
export async function withTxHashHint<T>(pending: PendingSend, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    const txHash = txHashesOf(pending).at(-1)
    const which = txHash ? `The transaction is ${txHash}.` : 'The wallet may have sent it.'
    const never = isAsked(pending) ? 'it cannot take effect twice' : 'it will not be sent twice'
    const hint = `${which} It may be mined already, or later. Run the same command again to find out: ${never}.`
    if (hasCode(error, 'cancelled')) throw cancelled(hint)
    if (hasCode(error, 'network')) throw networkError(error.message, hint, error.details)
    throw error
  }
}

/** Stores an attempt in the place of `replaced`, unless another run has got there first. */
export async function claimRecord(
  { storage }: Context,
  key: string,
  pending: PendingSend,
  replaced: PendingSend | undefined,
): Promise<void> {
  await pendingSends.update(storage, key, (held) => {
    if (attemptOf(held) === attemptOf(replaced)) return pending
    throw new SafeError('failure', 'Another run has just sent this.', 'Run the command again to wait for it.')
  })
}

/** Takes back an attempt that is proved not to have been sent. */
export async function releaseRecord(
  { storage }: Context,
  key: string,
  pending: PendingSend,
  replaced: PendingSend | undefined,
): Promise<void> {
  await pendingSends.update(storage, key, (held) => (attemptOf(held) === attemptOf(pending) ? replaced : held))
}

const firstAttemptOf = (pending: PendingSend | undefined): string | undefined =>
  pending && (isAsked(pending) ? pending.askedAt : pending.attempts[0])

/** The record is dropped last, once all that it led to is stored. Its nonce, if it has one, must be used by now. */
export async function closeRecord<Result>(
  { storage }: Context,
  action: SendAction<Result>,
  pending: PendingSend,
  ending: SendEnding,
  result: Result | undefined,
): Promise<void> {
  const nonces = new Map<Address, bigint>()
  if (pending.nonce !== undefined) nonces.set(pending.sender, BigInt(pending.nonce) + 1n)
  if (result !== undefined) nonces.set(action.safe, action.safeNonceAfter)
  if (!isSandbox(action.chain)) await saveCheckpoints(storage, action.chain.chainId, ending.block, nonces)
  const txHash = result === undefined ? undefined : action.paysEachTime?.txHashOf(result)
  const kept = txHash && { ...pending, paid: { txHash, at: new Date().toISOString() } }
  // Another run may have got here first, and made a new record.
  await pendingSends.update(storage, action.key, (held) =>
    !held || (firstAttemptOf(held) === firstAttemptOf(pending) && !held.paid) ? kept : held,
  )
}

/** Repeats `step` until it gives a value, through short failures of the RPC. No error here drops the record. */
export async function poll<T>(
  { signal }: Context,
  { rpc }: { rpc: Rpc },
  step: () => Promise<T | undefined>,
  remedy: string,
): Promise<T> {
  const started = Date.now()
  let troubleSince: number | undefined
  for (let pause = 100; Date.now() - started < WAIT_MINUTES * 60_000; pause = Math.min(pause * 2, 3000)) {
    const askedAt = Date.now()
    if (askedAt - started > SPARES_AFTER_MS) rpc.askSparesForReceipts()
    try {
      const value = await step()
      if (value !== undefined) return value
      troubleSince = undefined
    } catch (error) {
      troubleSince ??= askedAt
      if (!hasCode(error, 'network') || askedAt - troubleSince > TROUBLE_MS) throw error
    }
    await sleep(pause, signal)
  }
  throw networkError(`It was not mined within ${WAIT_MINUTES} minutes. ${remedy}`, '')
}

/** The same bytes again have the same hash: they help a node that has lost them, and cannot be mined twice. */
async function remindNode<Result>(
  { rpc, paysEachTime }: SendAction<Result>,
  pending: SignedSend,
  signed: Hex | undefined,
): Promise<void> {
  if (await isKnownToNode(rpc, pending)) return
  if (!signed) throw networkError('The RPC does not have the earlier attempt. Replace it with --speed-up.', '')
  const broadcast = await rpc.broadcast(signed)
  if (broadcast.status === 'accepted') return
  const { message, details } = broadcast.error
  throw networkError(
    `${message} An RPC may have sent it all the same. If it is stuck, add --speed-up${paysEachTime ? '' : ' or another --wallet'}.`,
    '',
    details,
  )
}

export interface FollowOptions {
  /** A node has just said that it has the transaction. */
  accepted: boolean
  /** Whether the last attempt may be offered to the node again. */
  mayResend: boolean
  /** Where it is already known. */
  ending?: SendEnding
}

/** Waits until the sender's nonce is used, and concludes. */
export function follow<Result>(
  context: Context,
  action: SendAction<Result>,
  pending: SignedSend,
  { accepted, mayResend, ending }: FollowOptions,
): Promise<Concluded<Result>> {
  let seenAt = accepted ? Date.now() : 0
  async function step(): Promise<Concluded<Result> | undefined> {
    ending ??= await findEnding(action.rpc, pending)
    if (ending) {
      const result = await action.conclude(ending, pending)
      await closeRecord(context, action, pending, ending, result)
      return { ending, result }
    }
    if (Date.now() - seenAt > REMINDER_MS) {
      await remindNode(action, pending, mayResend ? lastAttempt(pending) : undefined)
      seenAt = Date.now()
    }
    return undefined
  }
  return poll(context, action, step, '--speed-up raises its fee.')
}
