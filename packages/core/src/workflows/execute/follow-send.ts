import { type Address, type Hex, keccak256 } from 'viem'
import type { Context } from '../../context.js'
import { cancelled, hasCode, networkError } from '../../errors.js'
import type { Rpc } from '../../network/rpc.js'
import { findEnding, isKnownToNode, lastAttempt, type SendEnding } from '../../network/send-ending.js'
import type { Chain } from '../../store/chains.js'
import { saveCheckpoints } from '../../store/checkpoints.js'
import { type PendingSend, pendingSends } from '../../store/pending-sends.js'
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
  /**
   * Reads and stores what the chain shows of the action. `undefined` means that it surely has not taken effect.
   * Where the RPC cannot tell, this must throw a network error, which keeps the record.
   */
  conclude(ending: SendEnding): Promise<Result | undefined>
}

export interface Concluded<Result> {
  ending: SendEnding
  result: Result | undefined
}

/** Ctrl-C and a failing RPC leave the outcome unknown, so their errors say which transaction to look for. */
export async function withTxHashHint<T>(pending: PendingSend, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    const hint = `The transaction is ${keccak256(lastAttempt(pending))}. It may be mined already, or later. Run the same command again to find out: it will not be sent twice.`
    if (hasCode(error, 'cancelled')) throw cancelled(hint)
    if (hasCode(error, 'network')) throw networkError(error.message, hint, error.details)
    throw error
  }
}

/** The record is dropped last, once all that it led to is stored. */
async function conclude<Result>(
  { storage }: Context,
  action: SendAction<Result>,
  pending: PendingSend,
  ending: SendEnding,
): Promise<Concluded<Result>> {
  const result = await action.conclude(ending)
  const nonces = new Map([[pending.sender, BigInt(pending.nonce) + 1n]])
  if (result !== undefined) nonces.set(action.safe, action.safeNonceAfter)
  if (!isSandbox(action.chain)) await saveCheckpoints(storage, action.chain.chainId, ending.block, nonces)
  // Another run may have got here first, and made a new record.
  await pendingSends.update(storage, action.key, (held) =>
    held?.attempts[0] === pending.attempts[0] ? undefined : held,
  )
  return { ending, result }
}

/** The same bytes again have the same hash: they help a node that has lost them, and cannot be mined twice. */
async function remindNode(rpc: Rpc, pending: PendingSend, signed: Hex | undefined): Promise<void> {
  if (await isKnownToNode(rpc, pending)) return
  if (!signed) throw networkError('The RPC does not have the earlier attempt. Replace it with --speed-up.', '')
  const broadcast = await rpc.broadcast(signed)
  if (broadcast.status === 'accepted') return
  const { message, details } = broadcast.error
  throw networkError(
    `${message} An RPC may have sent it all the same. If it is stuck, add --speed-up or another --wallet.`,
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

/** Waits until the sender's nonce is used, and concludes. No error here drops the record. */
export async function follow<Result>(
  context: Context,
  action: SendAction<Result>,
  pending: PendingSend,
  { accepted, mayResend, ending }: FollowOptions,
): Promise<Concluded<Result>> {
  const started = Date.now()
  let seenAt = accepted ? Date.now() : 0
  let troubleSince: number | undefined
  for (let pause = 100; Date.now() - started < WAIT_MINUTES * 60_000; pause = Math.min(pause * 2, 3000)) {
    const askedAt = Date.now()
    if (askedAt - started > SPARES_AFTER_MS) action.rpc.askSparesForReceipts()
    try {
      ending ??= await findEnding(action.rpc, pending)
      if (ending) return await conclude(context, action, pending, ending)
      if (askedAt - seenAt > REMINDER_MS) {
        await remindNode(action.rpc, pending, mayResend ? lastAttempt(pending) : undefined)
        seenAt = Date.now()
      }
      troubleSince = undefined
    } catch (error) {
      troubleSince ??= askedAt
      if (!hasCode(error, 'network') || askedAt - troubleSince > TROUBLE_MS) throw error
    }
    await sleep(pause, context.signal)
  }
  throw networkError(`It was not mined within ${WAIT_MINUTES} minutes. --speed-up raises its fee.`, '')
}
