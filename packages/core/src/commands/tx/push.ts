import type { Context } from '../../context.js'
import { ServiceClient } from '../../network/service-client.js'
import { assertOpen, assess, locateSafe, type Standing } from '../../review/standing.js'
import { transactionRequest } from '../../safe/transaction.js'
import { signTyped } from '../../signers/signer.js'
import { done, plural } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { examine, presentReview } from '../shared/reviewed.js'
import { fetchTransaction } from '../shared/service.js'
import { resolveTransaction } from '../shared/transactions.js'
import { chooseWallet } from '../shared/wallets.js'
import { nothingToPush, propose, pushable, pushSignatures } from './exchange.js'
import type { push } from './index.js'
import { withChain } from './with-chain.js'

/** A delegate's signature lets the proposal in, and counts for nothing on chain. It gets the review all the same. */
async function proposeAsDelegate(
  context: Context,
  service: ServiceClient,
  standing: Standing,
  input: Input<typeof push>,
): Promise<void> {
  const { transaction, chain, live } = standing
  const wallet = await chooseWallet(context, chain)
  if (live?.safe.owners.includes(wallet.address)) throw nothingToPush('transaction')
  await presentReview(context, input, await examine(context, standing, transaction, input))
  await context.ui.confirm(`Propose this as the delegate ${wallet.name}?`)
  await propose(service, transaction, {
    signer: wallet.address,
    signature: await signTyped(context, wallet, transactionRequest(transaction, transaction.tx)),
  })
}

export async function run(context: Context, input: Input<typeof push>): Promise<Outcome> {
  const transaction = await resolveTransaction(context, input.tx)
  const { chainId, safe, safeTxHash } = transaction
  const service = await ServiceClient.open(context, (await withChain(context, transaction)).chain)
  const standing = await assess(context, await locateSafe(context, transaction), transaction)
  assertOpen(standing)
  const remote = await context.ui.progress('Asking the service', () =>
    fetchTransaction(service, chainId, safe, safeTxHash),
  )
  if (!remote && pushable(standing).length === 0) await proposeAsDelegate(context, service, standing, input)
  const pushed = await context.ui.progress('Sending to the service', () => pushSignatures(service, standing, remote))
  const words = remote
    ? pushed > 0
      ? `Sent ${plural(pushed, 'signature')}`
      : 'The service has it all already'
    : `Proposed, with ${plural(pushed, 'signature')}`
  return {
    message: 'Transaction pushed successfully',
    data: { safeTxHash, proposed: !remote, signaturesPushed: pushed },
    view: [done(words)],
  }
}
