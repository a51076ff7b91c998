import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { newestBlockFrom, view } from '../../network/eth.js'
import { estimateGas } from '../../network/gas-limit.js'
import type { Rpc } from '../../network/rpc.js'
import { verdictLines } from '../../review/view/verdict.js'
import { safeAbi } from '../../safe/abi.js'
import { assertMaySend } from '../../signers/reachable.js'
import { pendingSendKey } from '../../store/pending-sends.js'
import type { Wallet } from '../../store/wallets.js'
import { assertOwner, chooseWallet } from '../resolve/wallets.js'
import { approvalOf, type GateOptions, passGate } from '../sign/gate.js'
import { type OwnerReview, saveSigned } from '../sign/nested.js'
import type { TransactionStatus } from '../status/status.js'
import { type ResumableSend, resume, send } from './send.js'

/** Calls `approveHash` as an owner. `sent` is absent if that owner had approved already. */
export async function approveTransaction(
  context: Context,
  rpc: Rpc,
  toApprove: OwnerReview,
  options: GateOptions & { speedUp: boolean },
): Promise<{ wallet: Wallet; sent?: { txHash?: Hex }; after: TransactionStatus }> {
  const { status, review, outer } = toApprove
  const { chain, live, signatureCount } = status
  const owners = live?.safe.owners ?? []
  const missing = owners.filter((owner) => !signatureCount.counted.some(({ signer }) => signer === owner))
  const wallet = await chooseWallet(context, chain, missing)
  await assertOwner(context, wallet, owners)

  const { safe, safeTxHash } = status.transaction
  const reviewedCall = async () => ({
    call: approvalOf(await passGate(context, review, options, outer?.review)),
    verdict: verdictLines(review, outer?.review),
  })
  const sending: ResumableSend<{ txHash?: Hex }> = {
    ...{ chain, rpc, safe, speedUp: options.speedUp, safeNonceAfter: live?.safe.nonce ?? 0n },
    key: pendingSendKey(chain.chainId, 'approve', safeTxHash, wallet.address),
    recheck: options.speedUp ? undefined : reviewedCall,
    replacement: reviewedCall,
    async conclude({ receipt, block }) {
      if (receipt?.ok) return { txHash: receipt.txHash }
      const target = { to: safe, abi: safeAbi, block: await newestBlockFrom(rpc, block.number) }
      return (await view(rpc, target, 'approvedHashes', [wallet.address, safeTxHash])) ? {} : undefined
    },
  }
  let sent = await resume(context, sending)
  if (!sent && !signatureCount.approvers.includes(wallet.address)) {
    await assertMaySend(context, wallet)
    const { call, verdict } = await reviewedCall()
    const dryRun = () => estimateGas(rpc, { ...call.value, from: wallet.address })
    const question = `Approve this on chain as ${wallet.name}? It cannot be taken back.`
    sent = await send(context, sending, { wallet, call, dryRun, question, verdict })
  }
  // The approval is proved by now, and a node that is behind would deny it.
  const approvers = [...new Set([...signatureCount.approvers, wallet.address])]
  const approved = { ...status, signatureCount: { ...signatureCount, approvers } }
  return { wallet, sent, after: await saveSigned(context, { ...toApprove, status: approved }) }
}
