import type { Context } from '../../context.js'
import { SafeError } from '../../errors.js'
import type { Unread } from '../../formats/service.js'
import { writeFields } from '../../formats/transaction-fields.js'
import type { ServiceClient } from '../../network/service-client.js'
import { assessAll, type Standing, saveChecked } from '../../review/standing.js'
import type { Proposal } from '../../safe/proposal.js'
import { kindOf, type OwnerSignature } from '../../safe/signatures.js'
import { entryOf, readTransaction } from '../../store/transactions.js'
import type { LiveTarget } from '../shared/propose.js'
import { fetchQueue, warnOfUnread } from '../shared/service.js'

export interface Pulled {
  /** The service's queue, as it has it. */
  remote: Proposal[]
  added: string[]
  updated: string[]
  leftOut: Unread[]
}

/** Stores the Safe's queue, from the nonce that the chain gives, with the confirmations that pass their checks. */
export async function pullQueue(context: Context, service: ServiceClient, target: LiveTarget): Promise<Pulled> {
  const { found, leftOut } = await fetchQueue(service, target, target.live.safe.nonce)
  const pulled: Pulled = { remote: found, added: [], updated: [], leftOut }
  for (const standing of await assessAll(context, target, found)) {
    const hash = standing.transaction.safeTxHash
    if (standing.status === 'void') {
      leftOut.push({ hash, reason: 'Its hash is not the one that this Safe computes.' })
      continue
    }
    for (const { signer, reason } of standing.tally.leftOut)
      context.ui.warn(`The confirmation by ${signer} on ${hash} is not counted: ${reason}.`)
    const before = await readTransaction(context.storage, entryOf(standing.transaction))
    const after = await saveChecked(context, standing)
    if (!before) pulled.added.push(hash)
    else if (after.signatures.length > before.signatures.length) pulled.updated.push(hash)
  }
  warnOfUnread(context, leftOut)
  return pulled
}

export function propose(
  service: ServiceClient,
  { safe, safeTxHash, tx }: Proposal,
  { signer, signature }: OwnerSignature,
): Promise<void> {
  const body = {
    ...writeFields(tx),
    nonce: tx.nonce.toString(),
    data: tx.data === '0x' ? null : tx.data,
    contractTransactionHash: safeTxHash,
    sender: signer,
    signature,
  }
  return service.send('POST', `/v2/safes/${safe}/multisig-transactions/`, body)
}

/** The service sees on-chain approvals for itself. */
export const pushable = ({ tally }: Pick<Standing, 'tally'>): OwnerSignature[] =>
  tally.counted.filter(({ signature }) => kindOf(signature) !== 'approval')

export const unknownTo = (
  remote: { signatures: readonly OwnerSignature[] } | undefined,
  signatures: readonly OwnerSignature[],
): OwnerSignature[] => signatures.filter(({ signer }) => !remote?.signatures.some((held) => held.signer === signer))

export const nothingToPush = (noun: string): SafeError =>
  new SafeError(
    'too-few-signatures',
    `The service takes a ${noun} only with a signature, and this has none.`,
    `Run \`safe ${noun === 'message' ? noun : 'tx'} sign\` first.`,
  )

/** Proposes the transaction if the service lacks it, and then sends each signature that it lacks. Returns their number. */
export async function pushSignatures(
  service: ServiceClient,
  standing: Standing,
  remote: Proposal | undefined,
): Promise<number> {
  const fresh = unknownTo(remote, pushable(standing))
  for (const [index, entry] of fresh.entries()) {
    if (!remote && index === 0) await propose(service, standing.transaction, entry)
    else
      await service.send('POST', `/v1/multisig-transactions/${standing.transaction.safeTxHash}/confirmations/`, {
        signature: entry.signature,
      })
  }
  return fresh.length
}
