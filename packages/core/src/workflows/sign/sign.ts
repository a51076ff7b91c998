import type { Address } from 'viem'
import type { Context } from '../../context.js'
import type { SafeOnChain } from '../../network/safe-state.js'
import type { SignatureCount } from '../../network/signature-count.js'
import type { CollectedSignature, SafeSnapshot } from '../../safe/proposal.js'
import { keySigners } from '../../safe/signatures.js'
import type { TypedRequest } from '../../safe/transaction.js'
import { signTyped } from '../../signers/signer.js'
import { assertOwner, chooseWallet } from '../resolve/wallets.js'

export interface Signing extends SafeOnChain {
  signatureCount: SignatureCount
  snapshot: SafeSnapshot | undefined
  request: TypedRequest
  /** Shows the review, and returns only once its dangers are accepted. */
  present(): Promise<void>
}

/** Picks the owner, shows the review, asks, and signs. `added` is empty if that owner had signed already. */
export async function signAsOwner(
  context: Context,
  { chain, live, signatureCount, snapshot, request, present }: Signing,
): Promise<{ signer: Address; words: string; added: CollectedSignature[] }> {
  const owners = (live?.safe ?? snapshot)?.owners
  const held = keySigners([...signatureCount.counted, ...signatureCount.unchecked])
  const wallet = await chooseWallet(
    context,
    chain,
    owners?.filter((owner) => !held.includes(owner)),
  )
  const { name, address: signer } = wallet
  if (live) await assertOwner(context, wallet, live.safe.owners)
  else if (owners?.includes(signer) === false) context.ui.warn(`${name} is not among the owners that came with this.`)

  await present()
  if (held.includes(signer)) return { signer, words: `Already signed as ${name}`, added: [] }
  await context.ui.confirm(`Sign this as ${name}?`)
  return {
    signer,
    words: `Signed as ${name}`,
    added: [{ signer, signature: await signTyped(context, wallet, request), signedAt: new Date().toISOString() }],
  }
}
