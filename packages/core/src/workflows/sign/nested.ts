import { encodeFunctionData } from 'viem'
import type { Context } from '../../context.js'
import { badInput, walletError } from '../../errors.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import { safeAbi } from '../../safe/abi.js'
import type { CollectedSignature } from '../../safe/proposal.js'
import type { Call } from '../../safe/transaction.js'
import { prefixed } from '../../store/chains.js'
import { listQueue, readTransactions, type StoredTransaction } from '../../store/transactions.js'
import { existingOrNewProposal, type OpenAccount, openAccount } from '../propose/propose.js'
import { resolveAccount } from '../resolve/accounts.js'
import { resolveAddress } from '../resolve/addresses.js'
import { assertOpen, openSafe, recount, saveChecked, type TransactionStatus } from '../status/status.js'
import { keepLookedUpMethods } from './looked-up-methods.js'
import { type ReviewInput, readStatusAndReview, type StatusAndReview } from './review.js'

/** What an owner signs or approves: the transaction itself, or with `--as` an owner Safe's approval of `outer`. */
export interface OwnerReview extends StatusAndReview {
  outer?: StatusAndReview
}

/** An on-chain `approveHash` works between every pair of Safe versions, which a contract signature does not. */
export async function approvalByOwnerSafe(
  context: Context,
  { chain, live }: SafeOnChain,
  outer: StoredTransaction,
  as: string,
): Promise<{ target: OpenAccount; approval: StoredTransaction }> {
  const address = await resolveAddress(context, chain, as, '--as')
  if (!live)
    throw badInput(
      "--as needs the chain, to read the owner Safe's nonce.",
      'Make the approval online, and sign its export here.',
    )
  if (!live.safe.owners.includes(address))
    throw walletError(`${address} is not an owner of this Safe.`, '--as takes a Safe that is one of the owners.')
  const target = await openAccount(context, await resolveAccount(context, prefixed(chain, address)))
  const call: Call = {
    to: outer.safe,
    value: 0n,
    operation: 0,
    data: encodeFunctionData({ abi: safeAbi, functionName: 'approveHash', args: [outer.safeTxHash] }),
  }
  // The inner Safe's other owners join the approval that the first one made.
  const queue = await listQueue(context.storage, chain.chainId, address, target.live?.safe.nonce ?? 0n)
  const queued = await readTransactions(context.storage, queue)
  const made = queued.find(
    ({ tx }) => tx.to === call.to && tx.data === call.data && tx.value + tx.gasPrice === 0n && tx.operation === 0,
  )
  return { target, approval: made ?? (await existingOrNewProposal(context, target, call)) }
}

export async function reviewForOwner(
  context: Context,
  transaction: StoredTransaction,
  input: ReviewInput & { as?: string },
): Promise<OwnerReview> {
  const outer = await readStatusAndReview(context, await openSafe(context, transaction), transaction, input)
  assertOpen(outer.status)
  if (input.as === undefined) return outer
  const { transaction: related } = outer.status
  const { target, approval } = await approvalByOwnerSafe(context, outer.status, related, input.as)
  return { ...(await readStatusAndReview(context, target, approval, input, { related: [related] })), outer }
}

/** The outer transaction is stored too, so that later reviews of the approval can show it. */
export async function saveSigned(
  context: Context,
  { status, review, outer }: OwnerReview,
  added: readonly CollectedSignature[] = [],
): Promise<TransactionStatus> {
  if (outer) await saveChecked(context, outer.status)
  const saved = await saveChecked(context, status, added)
  for (const each of outer ? [outer.review, review] : [review]) await keepLookedUpMethods(context, each)
  return recount(context, status, saved)
}
