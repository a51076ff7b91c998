import type { Address } from 'viem'
import type { Context } from '../../context.js'
import type { Review, TransactionReview } from '../../review/review-data.js'
import { verdictLines } from '../../review/view/verdict.js'
import type { CollectedSignature } from '../../safe/proposal.js'
import { keySigners } from '../../safe/signatures.js'
import { signTyped } from '../../signers/sign.js'
import { assertOwner, chooseWallet } from '../resolve/wallets.js'
import { type GateOptions, passGate, typedDataOf } from './gate.js'

/** Picks the owner, shows the review, asks, and signs. `added` is empty if that owner had signed already. */
export async function signAsOwner(
  context: Context,
  review: Review,
  options: GateOptions,
  outer?: TransactionReview,
): Promise<{ signer: Address; words: string; added: CollectedSignature[] }> {
  const { chain, safeState, signatureCount } = review
  const owners = (safeState ?? (review.kind === 'message' ? review.message : review.transaction).snapshot)?.owners
  const held = keySigners([...signatureCount.counted, ...signatureCount.unchecked])
  const missing = owners?.filter((owner) => !held.includes(owner))
  const wallet = await chooseWallet(context, chain, missing)
  const { name, address: signer } = wallet
  if (safeState) await assertOwner(context, wallet, safeState.owners)
  else if (owners?.includes(signer) === false) context.ui.warn(`${name} is not among the owners that came with this.`)

  const reviewed = await passGate(context, review, options, outer)
  context.ui.show(verdictLines(review, outer))
  if (held.includes(signer)) return { signer, words: `Already signed as ${name}`, added: [] }
  await context.ui.confirm(`Sign this as ${name}?`)
  const signature = await signTyped(context, wallet, typedDataOf(reviewed))
  return { signer, words: `Signed as ${name}`, added: [{ signer, signature, signedAt: new Date().toISOString() }] }
}
