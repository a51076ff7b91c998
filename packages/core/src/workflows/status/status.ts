import type { Context } from '../../context.js'
import { falseHash, SafeError, unlessNetworkFails } from '../../errors.js'
import { connect, connectUnlessOffline, connectWitnessed } from '../../network/connect.js'
import { requireSafe, type SafeOnChain, snapshotOf } from '../../network/safe-state.js'
import { countSignatures, type SignatureCount, withoutLeftOut } from '../../network/signature-count.js'
import { type CollectedSignature, signedPayloadOf, type TransactionState } from '../../safe/proposal.js'
import type { SafeDomain } from '../../safe/transaction.js'
import { chainOrStandIn, listChains } from '../../store/chains.js'
import { isAsked, type PendingSend, pendingSendKey, pendingSends } from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { type StoredTransaction, saveTransaction } from '../../store/transactions.js'
import { withOutcomes } from './outcomes.js'

export const STATE_WORDS: Readonly<Record<TransactionState, string>> = {
  pending: 'waiting for signatures',
  signed: 'signed',
  submitted: 'sent, and not yet mined',
  executed: 'executed',
  failed: "executed, but the Safe's call failed and the nonce is used",
  replaced: 'replaced: another transaction used its nonce',
  'nonce-used': 'executed or replaced: its nonce is used, and the RPC cannot say by what',
  void: "void: its hash is not of the form that the Safe's version uses",
}

export const isOpen = (state: TransactionState): boolean =>
  state === 'pending' || state === 'signed' || state === 'submitted'

export interface TransactionStatus extends SafeOnChain {
  transaction: StoredTransaction
  signatureCount: SignatureCount
  state: TransactionState
  ready: boolean
}

export async function openSafe(
  context: Context,
  { chainId, safe }: Pick<SafeDomain, 'chainId' | 'safe'>,
): Promise<SafeOnChain> {
  const chain = chainOrStandIn(await listChains(context.storage), chainId)
  if (!(await connectUnlessOffline(context, chain))) return { chain }
  const rpc = await connectWitnessed(context, chain)
  const state = await context.ui.progress(`Reading the Safe on ${chain.name}`, () => requireSafe(rpc, chain, safe))
  return { chain, live: { rpc, safe: state } }
}

/** A request that the wallet never answered may have been rejected there, and its record then stays for good. */
async function seemsSent(context: Context, { chain, live }: SafeOnChain, pending: PendingSend): Promise<boolean> {
  if (!isAsked(pending) || pending.txHash || !live) return true
  const { hasWaiting } = await import('../../network/asked-send.js')
  // Not the witnessed client: no two nodes have the same pool.
  return (await hasWaiting(await connect(context, chain), pending, live.safe.block).catch(unlessNetworkFails)) !== false
}

async function stateOf(
  context: Context,
  { chain, live }: SafeOnChain,
  transaction: StoredTransaction,
  signatureCount: SignatureCount,
): Promise<TransactionState> {
  const { outcome, tx, chainId, safeTxHash, signsChainId } = transaction
  if (outcome) return outcome.state
  if (live && tx.nonce < live.safe.nonce) return 'nonce-used'
  // A "sandbox" hash without a chain id would be good on real chains.
  if (signsChainId !== (live?.safe.domain.signsChainId ?? (isSandbox(transaction) || signsChainId))) return 'void'
  const pending = await pendingSends.read(context.storage, pendingSendKey(chainId, 'execute', safeTxHash))
  if (pending && (await seemsSent(context, { chain, live }, pending))) return 'submitted'
  return signatureCount.counted.length + signatureCount.unchecked.length > 0 ? 'signed' : 'pending'
}

/** Counts a transaction's signatures. Given an earlier status, it does not ask again who has approved on chain. */
export async function recount(
  context: Context,
  onChain: SafeOnChain & { signatureCount?: SignatureCount },
  transaction: StoredTransaction,
): Promise<TransactionStatus> {
  const { live } = onChain
  const approvers = onChain.signatureCount?.approvers
  const signatureCount = await countSignatures(signedPayloadOf(transaction), transaction.signatures, live, approvers)
  const state = await stateOf(context, onChain, transaction, signatureCount)
  const ready = isOpen(state) && live !== undefined && signatureCount.counted.length >= live.safe.threshold
  return { ...onChain, transaction, signatureCount, state, ready }
}

/** Where transactions of one Safe stand: who has signed, and whether their nonces are still free. */
export async function readStatuses(
  context: Context,
  onChain: SafeOnChain,
  transactions: readonly StoredTransaction[],
): Promise<TransactionStatus[]> {
  const current = onChain.live ? await withOutcomes(context, onChain.chain, onChain.live, transactions) : transactions
  return Promise.all(
    current.map((transaction) => recount(context, { chain: onChain.chain, live: onChain.live }, transaction)),
  )
}

export const readStatus = async (
  context: Context,
  onChain: SafeOnChain,
  transaction: StoredTransaction,
): Promise<TransactionStatus> => (await readStatuses(context, onChain, [transaction]))[0] as TransactionStatus

/** Stores only the signatures that passed their checks, and drops any that were stored unchecked and proved false. */
export function saveChecked(
  { storage }: Context,
  { transaction, signatureCount, live, state }: TransactionStatus,
  added: readonly CollectedSignature[] = [],
): Promise<StoredTransaction> {
  const checked = {
    ...transaction,
    signatures: [...withoutLeftOut(transaction.signatures, signatureCount.leftOut), ...added],
  }
  const proven = isOpen(state) ? signatureCount.leftOut.filter(({ isFalse }) => isFalse) : []
  return saveTransaction(storage, checked, (merged) => ({
    ...merged,
    signatures: withoutLeftOut(merged.signatures, proven),
    snapshot: live?.safe.domain.signsChainId === merged.signsChainId ? snapshotOf(live.safe) : merged.snapshot,
  }))
}

/** Whether a wallet was asked to send it, although its state does not say that it is sent. */
export async function hasUnansweredRequest(
  { storage }: Context,
  { state, transaction }: TransactionStatus,
): Promise<boolean> {
  if (state !== 'pending' && state !== 'signed') return false
  const key = pendingSendKey(transaction.chainId, 'execute', transaction.safeTxHash)
  return (await pendingSends.read(storage, key)) !== undefined
}

export function assertNotVoid({ state }: TransactionStatus): void {
  if (state !== 'void') return
  throw falseHash(
    "This transaction's hash is not the one that the Safe computes for its fields.",
    'It was made for another version of the Safe. Make it again.',
  )
}

export function assertOpen(status: TransactionStatus): void {
  assertNotVoid(status)
  if (isOpen(status.state)) return
  if (status.state === 'nonce-used') {
    throw new SafeError(
      'failure',
      'This transaction may have been executed already: its nonce is used, and the RPC cannot say by what.',
      'Do not make it again until `safe account history`, an explorer or another RPC has shown which.',
    )
  }
  const where = status.transaction.outcome?.txHash
  throw new SafeError(
    'failure',
    `This transaction was already ${STATE_WORDS[status.state]}.`,
    where ? `See the Ethereum transaction ${where}.` : 'Make a new one if it is still wanted.',
  )
}
