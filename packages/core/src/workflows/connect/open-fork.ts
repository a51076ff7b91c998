import { type Hex, numberToHex, slice } from 'viem'
import type { Context } from '../../context.js'
import type { SafeError } from '../../errors.js'
import { isObject } from '../../is-object.js'
import { connect } from '../../network/connect.js'
import { errorKindOf, RpcRefusal } from '../../network/rpc-errors.js'
import { requireSafe } from '../../network/safe-state.js'
import { describeNonces } from '../../safe/queue.js'
import { type DraftCall, readDraft } from '../../store/drafts.js'
import { plural } from '../../view/layout.js'
import { ownerOf } from '../draft/add.js'
import { type Fork, onFork } from '../draft/fork.js'
import { chooseNonce } from '../propose/nonces.js'
import type { Account } from '../resolve/accounts.js'
import { readQueueBefore } from '../status/queue.js'

export interface OpenFork {
  fork: Fork
  /** The real block's header, whose other fields the fork's blocks share. */
  header: Record<string, unknown>
  queued: number
  draft: DraftCall[]
}

/** The chain at its newest block, after the Safe's queue and its draft. It warns of all that could not be applied. */
export async function openFork(context: Context, account: Account): Promise<OpenFork> {
  const { storage, ui, signal } = context
  const { chain, address } = account
  const rpc = await connect(context, chain)
  // Before the queue, so that calls which are being proposed are not missed in both.
  const { calls } = await readDraft(storage, ownerOf(account))
  const live = { rpc, safe: await requireSafe(rpc, chain, address) }
  const header = await rpc.request('eth_getBlockByNumber', numberToHex(live.safe.block.number), false)
  const { nonce } = await chooseNonce(context, { ...account, live }, undefined, 1)
  const queue = await readQueueBefore(context, { chain, live }, nonce)
  const { fork, result: runs } = await onFork(live, queue.transactions, signal, (tried) => tried.apply(calls))
  fork.setNonce(nonce)

  if (queue.contested.length > 0) {
    const nonces = describeNonces(queue.contested.map((each) => ({ first: each, last: each })))
    ui.warn(`Transactions compete for ${nonces}. The fork has the likeliest.`)
  }
  if (queue.beyondLimit > 0) ui.warn(`The fork lacks the last ${plural(queue.beyondLimit, 'queued transaction')}.`)
  for (const { tx } of fork.passedOver) ui.warn(`The queued nonce ${tx.nonce} fails, and the fork lacks it.`)
  for (const [index, run] of runs.entries())
    if (!run) ui.warn(`Call ${index + 1} of the draft fails now, and the fork lacks it. See \`safe draft show\`.`)
  const queued = queue.transactions.length - fork.passedOver.length
  return { fork, header: isObject(header) ? header : {}, queued, draft: calls }
}

/**
 * Whether a read failed because the RPC no longer has the fork's block. Unless its words say so, that block and the newest
 * are both tried. `fresh` gives an address that no gateway has an answer stored for.
 */
export async function hasDroppedBlock({ fork: { live } }: OpenFork, error: SafeError, fresh: Hex): Promise<boolean> {
  // Not its `kind`, by which any refusal at the newest block that was seen is a missing block.
  const message = error instanceof RpcRefusal ? error.reason : ''
  if (errorKindOf({ message, code: undefined, data: undefined }) === 'missing-block') return true
  const reads = (block: string): Promise<boolean> =>
    live.rpc
      .withoutRetries()
      .quantity('eth_getBalance', slice(fresh, 0, 20), block)
      .then(
        () => true,
        () => false,
      )
  return !(await reads(numberToHex(live.safe.block.number))) && reads('latest')
}
