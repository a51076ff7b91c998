import type { Context } from '../../context.js'
import { type SafeError, tooFewSignatures } from '../../errors.js'
import { isUntrusted, type SkippedItem } from '../../formats/service.js'
import { writeFields } from '../../formats/transaction-fields.js'
import type { ServiceClient } from '../../network/service-client.js'
import type { Proposal } from '../../safe/proposal.js'
import { kindOf, type OwnerSignature } from '../../safe/signatures.js'
import {
  entryOf,
  listQueue,
  readTransaction,
  readTransactions,
  recordProvenance,
  type StoredTransaction,
  wasOnService,
} from '../../store/transactions.js'
import { allWallets } from '../../store/wallets.js'
import type { LiveAccount } from '../propose/propose.js'
import { readStatuses, saveChecked, type TransactionStatus } from '../status/status.js'
import { fetchQueue, warnOfSkipped } from './fetch.js'

export interface PullResult {
  /** The service's queue, as it has it. */
  remote: Proposal[]
  added: string[]
  updated: string[]
  leftOut: SkippedItem[]
  /** Stored transactions that the service once had, and whose nonces are still free. */
  withdrawn: string[]
}

/** Missing from the list proves little: a transaction also leaves it when it is executed, or while it is being paged. */
async function findWithdrawn(
  { storage }: Context,
  service: ServiceClient,
  { chain, address, live }: LiveAccount,
  listed: ReadonlySet<string>,
): Promise<StoredTransaction[]> {
  const queue = await listQueue(storage, chain.chainId, address, live.safe.nonce)
  const missing = queue.filter(({ safeTxHash }) => !listed.has(safeTxHash))
  const unlisted = await readTransactions(storage, missing)
  const withdrawn: StoredTransaction[] = []
  for (const transaction of unlisted.filter((each) => wasOnService(each) && !each.outcome)) {
    if (transaction.provenance !== 'withdrawn') {
      const item = await service.get(`/v2/multisig-transactions/${transaction.safeTxHash}/`)
      if (item !== undefined && !isUntrusted(item)) continue
      await recordProvenance(storage, transaction, 'withdrawn')
    }
    withdrawn.push(transaction)
  }
  return withdrawn
}

/** Stores the Safe's queue, from the nonce that the chain gives, with the confirmations that pass their checks. */
export async function pullQueue(context: Context, service: ServiceClient, account: LiveAccount): Promise<PullResult> {
  const { found, leftOut } = await fetchQueue(service, account, { from: account.live.safe.nonce })
  const pulled: PullResult = { remote: found, added: [], updated: [], leftOut, withdrawn: [] }
  for (const status of await readStatuses(context, account, found)) {
    const hash = status.transaction.safeTxHash
    if (status.state === 'void') {
      leftOut.push({ hash, reason: 'Its hash is not the one that this Safe computes.' })
      continue
    }
    for (const { signer, reason } of status.signatureCount.leftOut)
      context.ui.warn(`The confirmation by ${signer} on ${hash} is not counted: ${reason}.`)
    const before = await readTransaction(context.storage, entryOf(status.transaction))
    const after = await saveChecked(context, status)
    if (!before) pulled.added.push(hash)
    else if (after.signatures.length > before.signatures.length) pulled.updated.push(hash)
  }
  warnOfSkipped(context, leftOut)
  const listed = new Set([...found.map(({ safeTxHash }) => safeTxHash), ...leftOut.map(({ hash }) => hash)])
  for (const { safeTxHash, tx } of await findWithdrawn(context, service, account, listed)) {
    pulled.withdrawn.push(safeTxHash)
    context.ui.warn(
      `${safeTxHash} was withdrawn from the service. Its signatures stay valid until nonce ${tx.nonce} is used. \`safe tx remove\` forgets it; \`safe tx push\` proposes it again.`,
    )
  }
  return pulled
}

export async function propose(
  { storage }: Context,
  service: ServiceClient,
  proposal: Proposal,
  { signer, signature }: OwnerSignature,
): Promise<void> {
  const { safe, safeTxHash, tx } = proposal
  const body = {
    ...writeFields(tx),
    nonce: tx.nonce.toString(),
    data: tx.data === '0x' ? null : tx.data,
    contractTransactionHash: safeTxHash,
    sender: signer,
    signature,
  }
  await service.send('POST', `/v2/safes/${safe}/multisig-transactions/`, body)
  await recordProvenance(storage, proposal, 'service')
}

/** The service sees on-chain approvals for itself. */
export const pushable = ({ signatureCount }: Pick<TransactionStatus, 'signatureCount'>): OwnerSignature[] =>
  signatureCount.counted.filter(({ signature }) => kindOf(signature) !== 'approval')

export const unknownTo = (
  remote: { signatures: readonly OwnerSignature[] } | undefined,
  signatures: readonly OwnerSignature[],
): OwnerSignature[] => signatures.filter(({ signer }) => !remote?.signatures.some((held) => held.signer === signer))

export const nothingToPush = (noun: string): SafeError =>
  tooFewSignatures(
    `The service takes a ${noun} only with a signature, and this has none.`,
    `Run \`safe ${noun === 'message' ? noun : 'tx'} sign\` first.`,
  )

/** The signatures that were made by this machine's wallets. */
async function ownSignatures({ storage }: Context, signatures: readonly OwnerSignature[]): Promise<OwnerSignature[]> {
  const wallets = await allWallets(storage)
  return signatures.filter(({ signer }) => wallets.some(({ address }) => address === signer))
}

/** Proposes the transaction if the service lacks it, and then sends each signature that it lacks. Returns their number. */
export async function pushSignatures(
  context: Context,
  service: ServiceClient,
  status: TransactionStatus,
  remote: Proposal | undefined,
): Promise<number> {
  const lacking = unknownTo(remote, pushable(status))
  // The first signer is shown as the proposer, and alone can delete it, so that is the user wherever possible.
  const own = await ownSignatures(context, lacking)
  const fresh = [...own, ...lacking.filter((entry) => !own.includes(entry))]
  const path = `/v1/multisig-transactions/${status.transaction.safeTxHash}/confirmations/`
  for (const [index, entry] of fresh.entries()) {
    if (!remote && index === 0) await propose(context, service, status.transaction, entry)
    else await service.send('POST', path, { signature: entry.signature })
  }
  return fresh.length
}
