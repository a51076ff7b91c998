import { encodeFunctionData, type Hex } from 'viem'
import type { CommandResult, Input } from '../../command-line/declare.js'
import { progressFields, progressWords, whatNext } from '../../command-line/results/signatures.js'
import type { Context } from '../../context.js'
import { newestBlockFrom, view } from '../../network/eth.js'
import { estimateGas } from '../../network/gas-limit.js'
import { safeAbi } from '../../safe/abi.js'
import { explorerLink } from '../../store/chains.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import { done } from '../../view/layout.js'
import { resume, type Sending, send } from '../../workflows/execute/send.js'
import { connectTo } from '../../workflows/resolve/chains.js'
import { resolveTransaction } from '../../workflows/resolve/transactions.js'
import { assertOwner, chooseWallet } from '../../workflows/resolve/wallets.js'
import { subjectOf } from '../../workflows/sign/nested.js'
import { recount, saveChecked } from '../../workflows/status/status.js'
import type { approve } from './index.js'

export async function run(context: Context, input: Input<typeof approve>): Promise<CommandResult> {
  const transaction = await resolveTransaction(context, input.tx, input.nonce)
  const { chain, rpc } = await connectTo(context, transaction)
  const subject = await subjectOf(context, transaction, input)
  const { status } = subject
  const owners = status.live?.safe.owners ?? []
  const wallet = await chooseWallet(
    context,
    chain,
    owners.filter((owner) => !status.signatureCount.counted.some(({ signer }) => signer === owner)),
  )
  await assertOwner(context, wallet, owners)

  const { safe, safeTxHash } = status.transaction
  const sending: Sending<{ txHash?: Hex }> = {
    chain,
    rpc,
    key: pendingSendKey(chain.chainId, 'approve', safeTxHash, wallet.address),
    safe,
    safeNonceAfter: status.live?.safe.nonce ?? 0n,
    speedUp: input.speedUp,
    recheck: subject.present,
    async conclude({ receipt, block }) {
      if (receipt?.ok) return { txHash: receipt.txHash }
      const target = { to: safe, abi: safeAbi, block: await newestBlockFrom(rpc, block.number) }
      return (await view(rpc, target, 'approvedHashes', [wallet.address, safeTxHash])) ? {} : undefined
    },
  }
  let sent = await resume(context, sending)
  if (!sent && !status.signatureCount.approvers.includes(wallet.address)) {
    await subject.present()
    const request = {
      from: wallet.address,
      to: safe,
      data: encodeFunctionData({ abi: safeAbi, functionName: 'approveHash', args: [safeTxHash] }),
    }
    const question = `Approve this on chain as ${wallet.name}? It cannot be taken back.`
    sent = await send(context, sending, { wallet, ...request, dryRun: () => estimateGas(rpc, request), question })
  }
  await subject.keepOuter()
  // The approval is proved by now, and a node that is behind would deny it.
  const signatureCount = {
    ...status.signatureCount,
    approvers: [...new Set([...status.signatureCount.approvers, wallet.address])],
  }
  const after = await recount(context, { ...status, signatureCount }, await saveChecked(context, status))
  return {
    message: 'Transaction approved successfully',
    data: {
      ...progressFields(after),
      ...subject.fields,
      signer: wallet.address,
      txHash: sent?.txHash,
      explorerUrl: explorerLink(chain, 'tx', sent?.txHash),
    },
    view: [
      done(`${sent ? 'Approved' : 'Already approved'} as ${wallet.name}: ${progressWords(after)}`),
      ...whatNext(after, true),
    ],
  }
}
