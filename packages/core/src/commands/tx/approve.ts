import { encodeFunctionData } from 'viem'
import type { Context } from '../../context.js'
import { estimateGas } from '../../network/fees.js'
import { assess, saveChecked } from '../../review/standing.js'
import { safeAbi } from '../../safe/abi.js'
import { explorerLink } from '../../store/chains.js'
import { submissionKey } from '../../store/submissions.js'
import { done } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { assertMined, forget, resume, send } from '../shared/send.js'
import { resolveTransaction } from '../shared/transactions.js'
import { assertOwner, chooseWallet } from '../shared/wallets.js'
import type { approve } from './index.js'
import { progressFields, progressWords, whatNext } from './progress.js'
import { subjectOf } from './subject.js'
import { withChain } from './with-chain.js'

export async function run(context: Context, input: Input<typeof approve>): Promise<Outcome> {
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  const { chain, rpc } = await withChain(context, transaction)
  const subject = await subjectOf(context, transaction, input)
  const { standing } = subject
  const owners = standing.live?.safe.owners ?? []
  const wallet = await chooseWallet(
    context,
    chain,
    owners.filter((owner) => !standing.tally.counted.some(({ signer }) => signer === owner)),
  )
  await assertOwner(context, wallet, owners)

  const { safe, safeTxHash } = standing.transaction
  const sending = {
    chain,
    rpc,
    key: submissionKey(chain.chainId, 'approve', safeTxHash, wallet.address),
    speedUp: input.speedUp,
    recheck: subject.present,
  }
  let receipt = await resume(context, sending)
  if (!receipt && !standing.tally.approvers.includes(wallet.address)) {
    await subject.present()
    const request = {
      from: wallet.address,
      to: safe,
      data: encodeFunctionData({ abi: safeAbi, functionName: 'approveHash', args: [safeTxHash] }),
    }
    const question = `Approve this on chain as ${wallet.name}? It cannot be taken back.`
    receipt = await send(context, sending, { wallet, ...request, dryRun: () => estimateGas(rpc, request), question })
  }
  if (receipt) {
    await forget(context, sending)
    assertMined(receipt)
  }
  await subject.keepOuter()
  const after = await assess(context, standing, await saveChecked(context, standing))
  return {
    message: 'Transaction approved successfully',
    data: {
      ...progressFields(after),
      ...subject.fields,
      signer: wallet.address,
      txHash: receipt?.txHash,
      explorerUrl: explorerLink(chain, 'tx', receipt?.txHash),
    },
    view: [
      done(`${receipt ? 'Approved' : 'Already approved'} as ${wallet.name}: ${progressWords(after)}`),
      ...whatNext(after, true),
    ],
  }
}
