import type { Address } from 'viem'
import type { Context } from '../../context.js'
import { readAbi } from '../../formats/abi.js'
import { parseJson } from '../../formats/json.js'
import { type Review, type ReviewOptions, reviewTransaction } from '../../review/review.js'
import { reviewLines } from '../../review/review-view.js'
import { assess, type Place, type Standing } from '../../review/standing.js'
import type { NamedAbi } from '../../review/steps.js'
import type { StoredTransaction } from '../../store/transactions.js'
import type { OptionValues } from '../declare.js'
import type { ACTING_OPTIONS, REVIEW_OPTIONS } from '../parameters.js'
import { readSource, textOfSource } from './files.js'
import { acceptDangers, parseAccepted } from './risks.js'

export type ActingInput = OptionValues<typeof ACTING_OPTIONS>

export interface Examined {
  standing: Standing
  review: Review
}

export async function readAbiFile(context: Context, path: string): Promise<NamedAbi> {
  const source = await readSource(context, path)
  return { source: source.label, entries: readAbi(parseJson(textOfSource(source), source.label), source.label) }
}

/** Checks the signatures and reviews the transaction together, so that they share round trips. */
export async function examine(
  context: Context,
  place: Place,
  transaction: StoredTransaction,
  input: OptionValues<typeof REVIEW_OPTIONS>,
  more: Pick<ReviewOptions, 'related'> & { sender?: Address } = {},
): Promise<Examined> {
  const options = {
    abis: await Promise.all(input.abi.map((path) => readAbiFile(context, path))),
    lookUp: !input.noAbiLookup,
    ...more,
  }
  const [standing, review] = await context.ui.progress('Decoding and simulating', () =>
    Promise.all([assess(context, place, transaction), reviewTransaction(context, place, transaction, options)]),
  )
  return { standing, review }
}

/** Every path to a signature, an approval or an execution goes through here. */
export async function presentReview(
  context: Context,
  input: ActingInput,
  ...examined: readonly Examined[]
): Promise<void> {
  const accepted = parseAccepted(input.acceptRisk)
  for (const { review, standing } of examined) context.ui.show([...reviewLines(review, standing, input.raw), ''])
  await acceptDangers(
    context,
    examined.flatMap(({ review }) => review.findings),
    accepted,
  )
}
