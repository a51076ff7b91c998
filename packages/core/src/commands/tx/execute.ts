import type { Address, Hex } from 'viem'
import type { CommandResult, Input } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { hasCode, SafeError } from '../../errors.js'
import { dryRunExecution } from '../../network/dry-run.js'
import { newestBlockFrom } from '../../network/eth.js'
import { type LiveSafe, requireSafe, type SafeOnChain } from '../../network/safe-state.js'
import { encodeExecution } from '../../safe/abi.js'
import { chooseSignatures, isUnbound, signaturesIn, withSenderSignature } from '../../safe/execution.js'
import { packSignatures } from '../../safe/signatures.js'
import { transactionRequest } from '../../safe/transaction.js'
import { signTyped } from '../../signers/signer.js'
import { explorerLink } from '../../store/chains.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import { isSandbox } from '../../store/sandbox.js'
import { listQueue, readTransactions, type StoredTransaction } from '../../store/transactions.js'
import { getWallet } from '../../store/wallets.js'
import { done, fields, plural } from '../../view/layout.js'
import { assertExecuted, concludeExecution, type ExecutionResult } from '../../workflows/execute/execution-result.js'
import { type Calldata, resume, type Sending, send } from '../../workflows/execute/send.js'
import { connectTo } from '../../workflows/resolve/chains.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import { type ActingInput, examine, presentReview } from '../../workflows/sign/review.js'
import { withOutcomes } from '../../workflows/status/outcomes.js'
import { assertOpen, openSafe, readStatus, saveChecked } from '../../workflows/status/status.js'
import type { execute } from './index.js'

/** If the calldata could run again at another nonce: a step in which the sender signs the hash, so that it cannot. */
function binderFor(transaction: StoredTransaction, calldata: Hex, sender: Address): Calldata['bind'] {
  const packed = signaturesIn(calldata)
  if (!packed || !isUnbound(packed, sender)) return undefined
  return async (context) => {
    const wallet = await getWallet(context.storage, sender)
    const signature = await signTyped(context, wallet, transactionRequest(transaction, transaction.tx))
    return encodeExecution(transaction.tx, withSenderSignature(packed, { signer: sender, signature }))
  }
}

async function outOfTurn(context: Context, { chain, live }: Required<SafeOnChain>, nonce: bigint): Promise<SafeError> {
  const { storage } = context
  const { domain, nonce: current } = live.safe
  const stored = await readTransactions(storage, await listQueue(storage, chain.chainId, domain.safe, current, current))
  if ((await withOutcomes(context, chain, live, stored)).some(({ outcome }) => outcome)) {
    const message = `The RPC for ${chain.name} is behind: it has not seen that nonce ${current} is used.`
    return new SafeError('network', message, 'Try again in a while, or use another RPC.')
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
  sending: Sending<ExecutionResult>,
  transaction: StoredTransaction,
  input: ActingInput,
): Promise<ExecutionResult> {
  const { chain } = sending
  const { tx } = transaction
  const onChain = { chain, live: (await openSafe(context, transaction)).live as LiveSafe }
  const { safe } = onChain.live
  const examineAs = (sender: Address) => examine(context, onChain, transaction, input, { sender })
  // Only the sandbox picks the sender by who has signed. Elsewhere the review can share the count's round trip.
  const isSenderKnown = tx.nonce === safe.nonce && !isSandbox(chain)
  const early = isSenderKnown ? await examineAs((await chooseWallet(context, chain)).address) : undefined
  const status = early?.status ?? (await readStatus(context, onChain, transaction))
  assertOpen(status)

  const { counted, leftOut } = status.signatureCount
  const missing = safe.owners.filter((owner) => !counted.some(({ signer }) => signer === owner))
  const wallet = await chooseWallet(context, chain, status.ready ? safe.owners : missing)
  const from = wallet.address
  const chosen = chooseSignatures(counted, safe.threshold, safe.owners.includes(from) ? from : undefined)
  if (chosen.length < safe.threshold) {
    throw new SafeError(
      'too-few-signatures',
      `This transaction has ${plural(chosen.length, 'signature')}${missing.includes(from) ? ', counting the sender' : ''}, and needs ${safe.threshold}.`,
      `Still able to sign: ${missing.filter((owner) => owner !== from).join(', ')}.`,
      leftOut.map(({ signer, reason }) => `${signer} is left out: ${reason}.`),
    )
  }
  if (tx.nonce > safe.nonce) throw await outOfTurn(context, onChain, tx.nonce)

  await presentReview(context, input, early ?? (await examineAs(from)))
  const signatures = packSignatures(chosen)
  const data = encodeExecution(tx, signatures)
  const bind = binderFor(transaction, data, from)
  if (bind && wallet.type === 'ledger')
    context.ui.alert(['The Ledger will ask twice: to sign this Safe transaction, and then to send it.'])
  return send(context, sending, {
    wallet,
    to: transaction.safe,
    data,
    bind,
    dryRun: () => dryRun(context, onChain, transaction, { signatures, from }),
    question: status.ready
      ? 'Execute this transaction?'
      : `Execute this, which counts as the signature of ${wallet.name}?`,
    beforeSending: () => saveChecked(context, status),
  })
}

export async function run(context: Context, input: Input<typeof execute>): Promise<CommandResult> {
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  const { safe, safeTxHash, chainId } = transaction
  const { chain, rpc } = await connectTo(context, transaction)
  const sending: Sending<ExecutionResult> = {
    chain,
    rpc,
    key: pendingSendKey(chainId, 'execute', safeTxHash),
    safe,
    safeNonceAfter: transaction.tx.nonce + 1n,
    speedUp: input.speedUp,
    async recheck() {
      const onChain = await openSafe(context, transaction)
      assertOpen(await readStatus(context, onChain, transaction))
      if (input.speedUp) await presentReview(context, input, await examine(context, onChain, transaction, input))
    },
    binderFor: (data, sender) => binderFor(transaction, data, sender),
    conclude: (ending) => concludeExecution(context, { chain, rpc }, transaction, ending),
  }
  const result = (await resume(context, sending)) ?? (await sendExecution(context, sending, transaction, input))
  const { txHash } = assertExecuted(result)
  const { receipt } = result
  if (receipt && !receipt.ok)
    context.ui.warn(`Someone else executed it first. ${receipt.txHash}, sent from here, cost gas and did nothing.`)

  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const gasUsed = receipt?.ok ? receipt.gasUsed : undefined
  const message = 'Transaction executed successfully'
  return {
    message,
    data: { safeTxHash, txHash, explorerUrl, chainId, chainName: chain.name, gasUsed },
    view: [
      done(message),
      ...fields([
        ['Tx hash', txHash],
        ['Explorer', explorerUrl],
      ]),
    ],
  }
}
