import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { readAbi } from '../../formats/abi-file.js'
import { parseJson } from '../../formats/json.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import type { NamedAbi } from '../../review/decode/calls.js'
import { type Review, type ReviewOptions, reviewTransaction } from '../../review/review.js'
import { reviewLines } from '../../review/view/transaction.js'
import type { StoredTransaction } from '../../store/transactions.js'
import { readSource, textOfSource } from '../resolve/files.js'
import { readStatus, type TransactionStatus } from '../status/status.js'
import { acceptDangers, parseAccepted } from './dangers.js'

export interface ReviewInput {
  raw: boolean
  abi: readonly string[]
  noAbiLookup: boolean
}

export interface ActingInput extends ReviewInput {
  acceptRisk: readonly string[]
}

export interface Examined {
  status: TransactionStatus
  review: Review
}

export async function readAbiFile(context: Context, path: string): Promise<NamedAbi> {
  const source = await readSource(context, path)
  return { source: source.label, entries: readAbi(parseJson(textOfSource(source), source.label), source.label) }
}

/** Checks the signatures and reviews the transaction together, so that they share round trips. */
export async function examine(
  context: Context,
  onChain: SafeOnChain,
  transaction: StoredTransaction,
  input: ReviewInput,
  more: Pick<ReviewOptions, 'related'> & { sender?: Address } = {},
): Promise<Examined> {
  const options = {
    abis: await Promise.all(input.abi.map((path) => readAbiFile(context, path))),
    lookUp: !input.noAbiLookup,
    ...more,
  }
  const [status, review] = await context.ui.progress('Decoding and simulating', () =>
    Promise.all([readStatus(context, onChain, transaction), reviewTransaction(context, onChain, transaction, options)]),
  )
  return { status, review }
}

/** Every path to a signature, an approval or an execution goes through here. */
export async function presentReview(
  context: Context,
  input: ActingInput,
  ...examined: readonly Examined[]
): Promise<void> {
  const accepted = parseAccepted(input.acceptRisk)
  for (const { review, status } of examined) context.ui.show([...reviewLines(review, status, input.raw), ''])
  await acceptDangers(
    context,
    examined.flatMap(({ review }) => review.findings),
    accepted,
  )
}
