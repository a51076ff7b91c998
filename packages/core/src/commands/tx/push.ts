import type { Input, Run } from '../../command-line/declare.js'
import type { Context } from '../../context.js'
import { connectTo } from '../../network/connect.js'
import { ServiceClient } from '../../network/service-client.js'
import { assertReachable } from '../../signers/reachable.js'
import { signTyped } from '../../signers/sign.js'
import { recordOnService, recordProvenance, wasOnService } from '../../store/transactions.js'
import { done, plural } from '../../view/layout.js'
import { warnOfRivals } from '../../workflows/propose/nonces.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { chooseWallet } from '../../workflows/resolve/wallets.js'
import { passGate, typedDataOf } from '../../workflows/sign/gate.js'
import { readStatusAndReview } from '../../workflows/sign/review.js'
import { assertOpen, openSafe, readStatus, type TransactionStatus } from '../../workflows/status/status.js'
import { nothingToPush, propose, pushable, pushSignatures } from '../../workflows/sync/exchange.js'
import { fetchQueue, fetchTransaction, warnOfSkipped } from '../../workflows/sync/fetch.js'
import type { push } from './index.js'

/** A delegate's signature lets the proposal in, and counts for nothing on chain. It gets the review all the same. */
async function proposeAsDelegate(
  context: Context,
  service: ServiceClient,
  status: TransactionStatus,
  input: Input<typeof push>,
): Promise<void> {
  const { transaction, chain, live } = status
  const wallet = await chooseWallet(context, chain)
  if (live?.safe.owners.includes(wallet.address)) throw nothingToPush('transaction')
  await assertReachable(context, wallet)
  const { review } = await readStatusAndReview(context, status, transaction, input)
  const reviewed = await passGate(context, review, input)
  await context.ui.confirm(`Propose this as the delegate ${wallet.name}?`)
  const signature = await signTyped(context, wallet, typedDataOf(reviewed))
  await propose(context, service, transaction, { signer: wallet.address, signature })
}

export const run: Run<typeof push> = async (context, input) => {
  const transaction = await resolveTransaction(context, input.tx, input)
  const { chainId, safe, safeTxHash } = transaction
  const service = await ServiceClient.open(context, (await connectTo(context, transaction)).chain)
  const status = await readStatus(context, await openSafe(context, transaction), transaction)
  assertOpen(status)
  const { nonce } = transaction.tx
  const [remote, queue] = await context.ui.progress('Asking the service', () =>
    Promise.all([
      fetchTransaction(service, chainId, safe, safeTxHash),
      fetchQueue(service, { chain: status.chain, address: safe }, { from: nonce, to: nonce }),
    ]),
  )
  if (remote) await recordProvenance(context.storage, transaction, 'service')
  else if (wasOnService(transaction))
    context.ui.warn(`${safeTxHash} was withdrawn from the service. This proposes it again.`)
  await recordOnService(context.storage, queue.found)
  warnOfSkipped(context, queue.leftOut)
  const competesWith = warnOfRivals(context, transaction, queue.found)
  // Only at a terminal: a script that pushes is not stopped.
  if (!remote && competesWith.length > 0 && context.ui.canAsk) await context.ui.confirm('Propose it all the same?')
  if (!remote && pushable(status).length === 0) await proposeAsDelegate(context, service, status, input)
  const pushed = await context.ui.progress('Sending to the service', () =>
    pushSignatures(context, service, status, remote),
  )
  const sent = pushed > 0 ? `Sent ${plural(pushed, 'signature')}` : 'The service has it all already'
  const words = remote ? sent : `Proposed, with ${plural(pushed, 'signature')}`
  return {
    message: 'Transaction pushed successfully',
    data: { safeTxHash, proposed: !remote, signaturesPushed: pushed, competesWith },
    view: [done(words)],
  }
}
