import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import { dryRunExecution } from '../../network/dry-run.js'
import type { Receipt } from '../../network/eth.js'
import { requireSafe } from '../../network/safe-state.js'
import { assertOpen, assess, type Live, locateSafe, saveChecked, settle } from '../../review/standing.js'
import { encodeExecution } from '../../safe/abi.js'
import { executionIn } from '../../safe/events.js'
import { approvalBy, packSignatures } from '../../safe/signatures.js'
import { explorerLink } from '../../store/chains.js'
import { submissionKey } from '../../store/submissions.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { done, fields, plural } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { type ActingInput, examine, presentReview } from '../shared/reviewed.js'
import { assertMined, forget, resume, type Sending, send } from '../shared/send.js'
import { resolveTransaction } from '../shared/transactions.js'
import { chooseWallet } from '../shared/wallets.js'
import type { execute } from './index.js'
import { withChain } from './with-chain.js'

async function sendExecution(
  context: Context,
  sending: Sending,
  transaction: StoredTransaction,
  input: ActingInput,
): Promise<Receipt> {
  const place = await locateSafe(context, transaction)
  const standing = await assess(context, place, transaction)
  assertOpen(standing)
  const { rpc, safe } = standing.live as Live
  const { tx } = transaction
  const { counted } = standing.tally
  const missing = safe.owners.filter((owner) => !counted.some(({ signer }) => signer === owner))
  const wallet = await chooseWallet(context, sending.chain, standing.ready ? safe.owners : missing)
  const available = missing.includes(wallet.address) ? [...counted, approvalBy(wallet.address)] : counted
  if (available.length < safe.threshold) {
    const sender = available === counted ? '' : ', counting the sender'
    throw new SafeError(
      'too-few-signatures',
      `This transaction has ${plural(available.length, 'signature')}${sender}, and needs ${safe.threshold}.`,
      `Still able to sign: ${missing.filter((owner) => owner !== wallet.address).join(', ')}.`,
      standing.tally.leftOut.map(({ signer, reason }) => `${signer} is left out: ${reason}.`),
    )
  }
  if (tx.nonce > safe.nonce) {
    throw new SafeError(
      'failure',
      `This transaction has nonce ${tx.nonce}, and the Safe is at ${safe.nonce}.`,
      `Execute or reject nonce ${safe.nonce} first.`,
    )
  }

  await presentReview(context, input, await examine(context, place, transaction, input, { sender: wallet.address }))
  const signatures = packSignatures(available.slice(0, safe.threshold))
  return send(context, sending, {
    wallet,
    to: transaction.safe,
    data: encodeExecution(tx, signatures),
    dryRun: () => dryRunExecution(rpc, safe, tx, signatures, wallet.address),
    question: standing.ready
      ? 'Execute this transaction?'
      : `Execute this, which counts as the signature of ${wallet.name}?`,
    beforeSending: () => saveChecked(context, standing),
  })
}

export async function run(context: Context, input: Input<typeof execute>): Promise<Outcome> {
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  const { safe, safeTxHash, chainId } = transaction
  const { chain, rpc } = await withChain(context, transaction)
  async function recheck(): Promise<void> {
    const place = await locateSafe(context, transaction)
    assertOpen(await assess(context, place, transaction))
    if (input.speedUp) await presentReview(context, input, await examine(context, place, transaction, input))
  }
  const sending = { chain, rpc, key: submissionKey(chainId, 'execute', safeTxHash), speedUp: input.speedUp, recheck }
  const receipt = (await resume(context, sending)) ?? (await sendExecution(context, sending, transaction, input))
  const { txHash } = receipt

  // A mined transaction proves nothing by itself: only the Safe's own event does. 1.0.0 has one only for failure.
  const event = receipt.logs.map((log) => executionIn(log, safe)).find((found) => found?.safeTxHash === safeTxHash)
  const mayBeSilent = receipt.ok && !transaction.signsChainId
  const succeeded =
    event?.succeeded ?? (mayBeSilent && (await requireSafe(rpc, chain, safe)).nonce > transaction.tx.nonce)
  if (event || succeeded)
    await settle(context, transaction, {
      state: succeeded ? 'executed' : 'failed',
      txHash,
      at: new Date().toISOString(),
    })
  await forget(context, sending)
  assertMined(receipt)
  if (!succeeded) {
    throw event
      ? new SafeError(
          'reverted',
          `${txHash} was mined, but the call that the Safe made failed.`,
          'The nonce is used. Make a new transaction.',
        )
      : new SafeError(
          'reverted',
          `${txHash} was mined, but the Safe did not report executing this transaction.`,
          'Check `safe tx status` and `safe account info`.',
        )
  }

  const explorerUrl = explorerLink(chain, 'tx', txHash)
  const message = 'Transaction executed successfully'
  return {
    message,
    data: { safeTxHash, txHash, explorerUrl, chainId, chainName: chain.name, gasUsed: receipt.gasUsed },
    view: [
      done(message),
      ...fields([
        ['Tx hash', txHash],
        ['Explorer', explorerUrl],
      ]),
    ],
  }
}
