import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { connectUnlessOffline } from '../../network/connect.js'
import type { Rpc } from '../../network/rpc.js'
import { requireSafe, type SafeState, snapshotOf } from '../../network/safe-state.js'
import { type Tally, tallySignatures, withoutLeftOut } from '../../network/signature-count.js'
import { type CollectedSignature, signedOf } from '../../safe/proposal.js'
import type { SafeDomain } from '../../safe/transaction.js'
import { type Chain, chainOrStandIn, listChains } from '../../store/chains.js'
import { submissionKey, submissions } from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { withOutcomes } from './outcomes.js'

export const STATUS_WORDS = {
  pending: 'waiting for signatures',
  signed: 'signed',
  submitted: 'sent, and not yet mined',
  executed: 'executed',
  failed: "executed, but the Safe's call failed and the nonce is used",
  replaced: 'replaced: another transaction used its nonce',
  'nonce-used': 'executed or replaced: its nonce is used, and the RPC cannot say by what',
  void: "void: its hash is not of the form that the Safe's version uses",
} as const

export type Status = keyof typeof STATUS_WORDS

export const isOpen = (status: Status): boolean => status === 'pending' || status === 'signed' || status === 'submitted'

export interface Live {
  rpc: Rpc
  safe: SafeState
}

/** A Safe as far as it can be seen: `live` is absent offline. */
export interface Place {
  chain: Chain
  live?: Live
}

export interface Standing extends Place {
  transaction: StoredTransaction
  tally: Tally
  status: Status
  ready: boolean
}

export async function locateSafe(
  context: Context,
  { chainId, safe }: Pick<SafeDomain, 'chainId' | 'safe'>,
): Promise<Place> {
  const chain = chainOrStandIn(await listChains(context.storage), chainId)
  const rpc = await connectUnlessOffline(context, chain)
  if (!rpc) return { chain }
  return {
    chain,
    live: {
      rpc,
      safe: await context.ui.progress(`Reading the Safe on ${chain.name}`, () => requireSafe(rpc, chain, safe)),
    },
  }
}

async function statusOf(
  { storage }: Context,
  live: Live | undefined,
  transaction: StoredTransaction,
  tally: Tally,
): Promise<Status> {
  const { outcome, tx, chainId, safeTxHash, signsChainId } = transaction
  if (outcome) return outcome.state
  if (live && tx.nonce < live.safe.nonce) return 'nonce-used'
  // A "sandbox" hash without a chain id would be good on real chains.
  if (signsChainId !== (live?.safe.domain.signsChainId ?? (isSandbox(transaction) || signsChainId))) return 'void'
  if (await submissions.read(storage, submissionKey(chainId, 'execute', safeTxHash))) return 'submitted'
  return tally.counted.length + tally.unchecked.length > 0 ? 'signed' : 'pending'
}

/** Counts a transaction's signatures. Given an earlier standing, it does not ask again who has approved on chain. */
export async function recount(
  context: Context,
  place: Place & { tally?: Tally },
  transaction: StoredTransaction,
): Promise<Standing> {
  const { live } = place
  const tally = await tallySignatures(signedOf(transaction), transaction.signatures, live, place.tally?.approvers)
  const status = await statusOf(context, live, transaction, tally)
  const ready = isOpen(status) && live !== undefined && tally.counted.length >= live.safe.threshold
  return { ...place, transaction, tally, status, ready }
}

/** Where transactions of one Safe stand: who has signed, and whether their nonces are still free. */
export async function assessAll(
  context: Context,
  place: Place,
  transactions: readonly StoredTransaction[],
): Promise<Standing[]> {
  const current = place.live ? await withOutcomes(context, place.chain, place.live, transactions) : transactions
  return Promise.all(
    current.map((transaction) => recount(context, { chain: place.chain, live: place.live }, transaction)),
  )
}

export const assess = async (context: Context, place: Place, transaction: StoredTransaction): Promise<Standing> =>
  (await assessAll(context, place, [transaction]))[0] as Standing

/** Stores only the signatures that passed their checks, and drops any that were stored unchecked and proved false. */
export function saveChecked(
  { storage }: Context,
  { transaction, tally, live, status }: Standing,
  added: readonly CollectedSignature[] = [],
): Promise<StoredTransaction> {
  const checked = { ...transaction, signatures: [...withoutLeftOut(transaction.signatures, tally.leftOut), ...added] }
  const proven = isOpen(status) ? tally.leftOut.filter(({ isFalse }) => isFalse) : []
  return saveTransaction(storage, checked, (merged) => ({
    ...merged,
    signatures: withoutLeftOut(merged.signatures, proven),
    snapshot: live?.safe.domain.signsChainId === merged.signsChainId ? snapshotOf(live.safe) : merged.snapshot,
  }))
}

export function assertNotVoid({ status }: Standing): void {
  if (status !== 'void') return
  throw new SafeError(
    'false-hash',
    "This transaction's hash is not the one that the Safe computes for its fields.",
    'It was made for another version of the Safe. Make it again.',
  )
}

export function assertOpen(standing: Standing): void {
  assertNotVoid(standing)
  if (isOpen(standing.status)) return
  if (standing.status === 'nonce-used') {
    throw new SafeError(
      'failure',
      'This transaction may have been executed already: its nonce is used, and the RPC cannot say by what.',
      'Do not make it again until `safe account history`, an explorer or another RPC has shown which.',
    )
  }
  const where = standing.transaction.outcome?.txHash
  throw new SafeError(
    'failure',
    `This transaction was already ${STATUS_WORDS[standing.status]}.`,
    where ? `See the Ethereum transaction ${where}.` : 'Make a new one if it is still wanted.',
  )
}
