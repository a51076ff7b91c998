import type { Address, Hex } from 'viem'
import type { Context } from '../../context.js'
import { hasCode, networkError, SafeError, tooFewSignatures } from '../../errors.js'
import { witnessedChain } from '../../network/connect.js'
import { dryRunExecution } from '../../network/dry-run.js'
import { newestBlockFrom } from '../../network/eth.js'
import type { Rpc } from '../../network/rpc.js'
import { type LiveSafe, requireSafe, type SafeOnChain } from '../../network/safe-state.js'
import type { TransactionReview } from '../../review/review-data.js'
import { verdictLines } from '../../review/view/verdict.js'
import { chooseSignatures, isReplayable, signaturesIn, withSenderSignature } from '../../safe/execution.js'
import { packSignatures } from '../../safe/signatures.js'
import { assertMaySend } from '../../signers/reachable.js'
import type { Reviewed } from '../../signers/reviewed.js'
import { signTyped } from '../../signers/sign.js'
import type { Chain } from '../../store/chains.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { listQueue, readTransactions, type StoredTransaction } from '../../store/transactions.js'
import { deviceOf, isConnected, type Wallet } from '../../store/wallets.js'
import { plural } from '../../view/layout.js'
import { chooseWallet } from '../resolve/wallets.js'
import { executionOf, type GateOptions, passGate, typedDataOf } from '../sign/gate.js'
import { type ReviewInput, readStatusAndReview } from '../sign/review.js'
import { withOutcomes } from '../status/outcomes.js'
import { assertOpen, openSafe, readStatus, saveChecked } from '../status/status.js'
import { concludeExecution, type ExecutionResult } from './execution-result.js'
import { type CallToSend, type ResumableSend, resume, send } from './send.js'

export interface ExecuteOptions extends ReviewInput, GateOptions {
  speedUp: boolean
  /** The sender does not count as a missing signature. */
  onlyIfReady?: boolean
}

/** If the signatures would hold at another nonce too, the sender will sign the hash, so that they do not. */
function executionBy(wallet: Wallet, reviewed: Reviewed<TransactionReview>, signatures: Hex): CallToSend {
  const call = executionOf(reviewed, signatures)
  if (!isReplayable(signatures, wallet.address)) return { call }
  return {
    call,
    async withSenderSigning(context) {
      const signature = await signTyped(context, wallet, typedDataOf(reviewed))
      return executionOf(reviewed, withSenderSignature(signatures, { signer: wallet.address, signature }))
    },
  }
}

async function outOfTurn(context: Context, { chain, live }: Required<SafeOnChain>, nonce: bigint): Promise<SafeError> {
  const { storage } = context
  const { domain, nonce: current } = live.safe
  const stored = await readTransactions(storage, await listQueue(storage, chain.chainId, domain.safe, current, current))
  if ((await withOutcomes(context, chain, live, stored)).some(({ outcome }) => outcome)) {
    const message = `The RPC for ${chain.name} is behind: it has not seen that nonce ${current} is used.`
    return networkError(message, 'Try again in a while, or use another RPC.')
  }
  const message = `This transaction has nonce ${nonce}, and the Safe is at ${current}.`
  return new SafeError('failure', message, `Execute or reject nonce ${current} first.`)
}

/** A failure may only mean that the node is behind, or that someone else was quicker. Both are ruled out first. */
async function dryRun(
  context: Context,
  { chain, live: { rpc, safe } }: Required<SafeOnChain>,
  transaction: StoredTransaction,
  execution: { signatures: Hex; from: Address },
): Promise<bigint> {
  try {
    return await dryRunExecution(rpc, safe, transaction.tx, execution)
  } catch (error) {
    if (!hasCode(error, 'reverted')) throw error
    const block = await newestBlockFrom(rpc, safe.block.number)
    const current = await requireSafe(rpc, chain, transaction.safe, block)
    assertOpen(await readStatus(context, { chain, live: { rpc, safe: current } }, transaction))
    return dryRunExecution(rpc, current, transaction.tx, execution, block)
  }
}

async function sendExecution(
  context: Context,
  sending: ResumableSend<ExecutionResult>,
  transaction: StoredTransaction,
  input: ExecuteOptions,
): Promise<ExecutionResult> {
  const { chain } = sending
  const { tx } = transaction
  const onChain = { chain, live: (await openSafe(context, transaction)).live as LiveSafe }
  const { safe } = onChain.live
  const reviewAs = (sender: Address) => readStatusAndReview(context, onChain, transaction, input, { sender })
  // Only the sandbox picks the sender by who has signed. Elsewhere the review can share the count's round trip.
  const isSenderKnown = tx.nonce === safe.nonce && !isSandbox(chain)
  const early = isSenderKnown ? await reviewAs((await chooseWallet(context, chain)).address) : undefined
  const status = early?.status ?? (await readStatus(context, onChain, transaction))
  assertOpen(status)

  const { counted, leftOut } = status.signatureCount
  const missing = safe.owners.filter((owner) => !counted.some(({ signer }) => signer === owner))
  const wallet = await chooseWallet(context, chain, status.ready ? safe.owners : missing)
  const from = wallet.address
  const mayCount = safe.owners.includes(from) && (status.ready || !input.onlyIfReady)
  const chosen = chooseSignatures(counted, safe.threshold, mayCount ? from : undefined)
  if (chosen.length < safe.threshold) {
    throw tooFewSignatures(
      `This transaction has ${plural(chosen.length, 'signature')}${mayCount && missing.includes(from) ? ', counting the sender' : ''}, and needs ${safe.threshold}.`,
      `Still able to sign: ${missing.filter((owner) => owner !== from).join(', ')}.`,
      leftOut.map(({ signer, reason }) => `${signer} is left out: ${reason}.`),
    )
  }
  if (tx.nonce > safe.nonce) throw await outOfTurn(context, onChain, tx.nonce)

  await assertMaySend(context, wallet)
  const { review } = early ?? (await reviewAs(from))
  const reviewed = await passGate(context, review, input)
  const signatures = packSignatures(chosen)
  const toSend = executionBy(wallet, reviewed, signatures)
  if (toSend.withSenderSigning && (deviceOf(wallet) || isConnected(wallet)))
    context.ui.alert([
      `The ${deviceOf(wallet) ?? 'wallet'} will ask twice: to sign this Safe transaction, and then to send it.`,
    ])
  return send(context, sending, {
    ...toSend,
    verdict: verdictLines(review),
    wallet,
    dryRun: () => dryRun(context, { chain, live: { rpc: sending.rpc, safe } }, transaction, { signatures, from }),
    question: status.ready
      ? 'Execute this transaction?'
      : `Execute this, which counts as the signature of ${wallet.name}?`,
    beforeSending: () => saveChecked(context, status),
  })
}

/** Executes a transaction, or finishes the execution that an earlier run began. */
export async function executeTransaction(
  context: Context,
  { chain, rpc }: { chain: Chain; rpc: Rpc },
  transaction: StoredTransaction,
  input: ExecuteOptions,
): Promise<ExecutionResult> {
  const { safe, safeTxHash, chainId } = transaction
  const reopenSafe = (): Promise<SafeOnChain> => {
    witnessedChain(context, chain)?.rpc.unpin()
    return openSafe(context, transaction)
  }
  const sending: ResumableSend<ExecutionResult> = {
    chain,
    rpc,
    key: pendingSendKey(chainId, 'execute', safeTxHash),
    safe,
    safeNonceAfter: transaction.tx.nonce + 1n,
    speedUp: input.speedUp,
    recheck: async () => assertOpen(await readStatus(context, await reopenSafe(), transaction)),
    async replacement(data, wallet) {
      const { review } = await readStatusAndReview(context, await reopenSafe(), transaction, input)
      const reviewed = await passGate(context, review, input)
      return { ...executionBy(wallet, reviewed, signaturesIn(data)), verdict: verdictLines(review) }
    },
    isReplayable: (data, sender) => isReplayable(signaturesIn(data), sender),
    conclude: (ending) => concludeExecution(context, { chain, rpc }, transaction, ending),
  }
  const resumed = await resume(context, sending)
  if (resumed) return resumed
  witnessedChain(context, chain)?.rpc.unpin()
  return sendExecution(context, sending, transaction, input)
}
