import type { Context } from '../../context.js'
import { readAbi } from '../../formats/abi-file.js'
import { parseJson } from '../../formats/json.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import { withConfirmation } from '../../review/confirm.js'
import type { NamedAbi } from '../../review/decode/calls.js'
import { type ReviewOptions, reviewTransaction } from '../../review/review.js'
import type { TransactionReview } from '../../review/review-data.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { readSource, textOfSource } from '../resolve/files.js'
import { readQueueBefore } from '../status/queue.js'
import { readStatus, type TransactionStatus } from '../status/status.js'
import { readDescriptors } from './descriptors.js'

export interface ReviewInput {
  /** Paths of ABI files. */
  abi: readonly string[]
  noAbiLookup: boolean
  /** Paths of ERC-7730 descriptors. */
  descriptor?: readonly string[]
}

export interface StatusAndReview {
  status: TransactionStatus
  review: TransactionReview
}

export async function readAbiFile(context: Context, path: string): Promise<NamedAbi> {
  const source = await readSource(context, path)
  return { source: source.label, entries: readAbi(parseJson(textOfSource(source), source.label), source.label) }
}

/** Checks the signatures and reviews the transaction together, so that they share round trips. */
export async function readStatusAndReview(
  context: Context,
  onChain: SafeOnChain,
  transaction: StoredTransaction,
  input: ReviewInput,
  more: Pick<ReviewOptions, 'related' | 'sender'> = {},
): Promise<StatusAndReview> {
  const abis = await Promise.all(input.abi.map((path) => readAbiFile(context, path)))
  const descriptors = await readDescriptors(context, input.descriptor)
  const queue = await readQueueBefore(context, onChain, transaction.tx.nonce)
  const options = { abis, descriptors, queue, lookUp: !input.noAbiLookup, ...more }
  const [status, review] = await context.ui.progress('Decoding and simulating', () =>
    Promise.all([readStatus(context, onChain, transaction), reviewTransaction(context, onChain, transaction, options)]),
  )
  const confirmed = await withConfirmation(context, review)
  return { status, review: { ...confirmed, state: status.state, signatureCount: status.signatureCount } }
}
