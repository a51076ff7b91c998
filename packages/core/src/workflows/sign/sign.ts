import type { Context } from '../../context.js'
import type { Review, TransactionReview } from '../../review/review-data.js'
import { verdictLines } from '../../review/view/verdict.js'
import { keySigners } from '../../safe/signatures.js'
import { assertReachable } from '../../signers/reachable.js'
import { signTyped } from '../../signers/sign.js'
import { assertOwner, chooseWallet } from '../resolve/wallets.js'
import { type GateOptions, passGate, typedDataOf } from './gate.js'
import type { Signed } from './signed.js'

type SignReview = (review: Review, outer?: TransactionReview) => Promise<Signed>

/** Picks the owner, shows the review, asks, and signs. */
async function signAsOwner(
  context: Context,
  review: Review,
  options: GateOptions,
  outer?: TransactionReview,
): Promise<Signed> {
  const { chain, safeState, signatureCount } = review
  const owners = (safeState ?? (review.kind === 'message' ? review.message : review.transaction).snapshot)?.owners
  const held = keySigners([...signatureCount.counted, ...signatureCount.unchecked])
  const missing = owners?.filter((owner) => !held.includes(owner))
  const wallet = await chooseWallet(context, chain, missing)
  const { name, address: signer } = wallet
  if (safeState) await assertOwner(context, wallet, safeState.owners)
  else if (owners?.includes(signer) === false) context.ui.warn(`${name} is not among the owners that came with this.`)
  if (!held.includes(signer)) await assertReachable(context, wallet)

  const reviewed = await passGate(context, review, options, outer)
  context.ui.show(verdictLines(review, outer))
  if (held.includes(signer)) return { signer, words: `Already signed as ${name}`, added: [] }
  await context.ui.confirm(`Sign this as ${name}?`)
  const signature = await signTyped(context, wallet, typedDataOf(reviewed))
  return { signer, words: `Signed as ${name}`, added: [{ signer, signature, signedAt: new Date().toISOString() }] }
}

/** A wallet signs, unless a signature is given. That is read at once, so that a slip costs no review. */
export async function chooseSigning(
  context: Context,
  input: GateOptions & { signature?: string; signer?: string },
): Promise<SignReview> {
  if (input.signature === undefined && input.signer === undefined)
    return (review, outer) => signAsOwner(context, review, input, outer)
  const { readGivenSignature, takeSignature } = await import('./given-signature.js')
  const given = await readGivenSignature(context, input)
  return (review, outer) => takeSignature(context, given, review, input, outer)
}
