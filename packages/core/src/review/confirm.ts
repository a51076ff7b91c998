import type { Context } from '../context.js'
import { witnessedChain } from '../network/connect.js'
import type { Confirmation } from '../network/witness/witnessed-chain.js'
import { isSandbox } from '../store/sandbox.js'
import { checkWitnesses } from './checks/witnesses.js'
import { gravestFirst } from './findings.js'
import type { Review } from './review-data.js'

const NO_WITNESS: Confirmation = { status: 'unconfirmed', confirmedBy: 0, witnesses: [] }

/** A review's last step, once all that it rests on has been read. */
export async function withConfirmation<R extends Pick<Review, 'chain' | 'safeState' | 'findings'>>(
  context: Context,
  review: R,
): Promise<R> {
  if (!review.safeState || isSandbox(review.chain)) return review
  const witnessed = witnessedChain(context, review.chain)
  const confirmation = witnessed
    ? await context.ui.progress('Asking the witnesses', () => witnessed.confirm(context))
    : NO_WITNESS
  return { ...review, confirmation, findings: gravestFirst([...checkWitnesses(confirmation), ...review.findings]) }
}
