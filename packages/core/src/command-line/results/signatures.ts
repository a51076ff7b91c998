import type { Hex } from 'viem'
import type { Context } from '../../context.js'
import { withoutLeftOut } from '../../network/signature-count.js'
import { pendingSendKey, pendingSends, txHashesOf } from '../../store/pending-sends.js'
import { entryOf, readTransaction } from '../../store/transactions.js'
import { nextStep, plural, shortHash } from '../../view/layout.js'
import type { Line } from '../../view/text.js'
import type { OwnerReview } from '../../workflows/sign/nested.js'
import { isOpen, type TransactionStatus } from '../../workflows/status/status.js'

/** How far signing has come, in the fields of the official CLI's `tx sign`. */
export const progressFields = ({ transaction, signatureCount, live, ready, state }: TransactionStatus): object => ({
  safeTxHash: transaction.safeTxHash,
  currentSignatures: signatureCount.counted.length,
  uncheckedSignatures: signatureCount.unchecked.length,
  claimedSignatures: signatureCount.claimed.length,
  requiredSignatures: live?.safe.threshold ?? transaction.snapshot?.threshold ?? null,
  readyToExecute: ready,
  status: state,
})

/** Who has signed and who may, in the fields of `tx status`. */
export function signatureFields({ transaction, signatureCount, live, ready }: TransactionStatus): object {
  const signers = (list: readonly { signer: string }[]): string[] => list.map(({ signer }) => signer)
  const settings = live?.safe ?? transaction.snapshot
  return {
    readyToExecute: ready,
    checkedOnChain: live !== undefined,
    signatures: {
      collected: signatureCount.counted.length,
      required: settings?.threshold ?? null,
      signers: signers(signatureCount.counted),
      unchecked: signers(signatureCount.unchecked),
      claimed: signers(signatureCount.claimed),
      leftOut: signatureCount.leftOut.map(({ signer, reason }) => ({ signer, reason })),
    },
    owners: settings?.owners ?? [],
  }
}

/** Whether the transaction is stored, and whose signatures importing it would add. */
export async function storedFields(
  { storage }: Context,
  { transaction, signatureCount }: TransactionStatus,
): Promise<{ stored: boolean; unstoredSigners: string[] }> {
  const held = await readTransaction(storage, entryOf(transaction))
  // By signature, since what is stored in an owner's name may be only a claim.
  const unstored = withoutLeftOut(transaction.signatures, signatureCount.leftOut).filter(
    ({ signature }) => !held?.signatures.some((each) => each.signature === signature),
  )
  return { stored: held !== undefined, unstoredSigners: [...new Set(unstored.map(({ signer }) => signer))] }
}

export function signedFields({ review, outer }: OwnerReview): object {
  const { confirmation } = review
  if (!outer) return { findings: review.findings, confirmation }
  const { safe, tx } = review.transaction
  const { transaction, findings } = outer.review
  return { safeAddress: safe, nonce: tx.nonce, outerSafeTxHash: transaction.safeTxHash, findings, confirmation }
}

export function progressWords({ signatureCount, live }: Pick<TransactionStatus, 'signatureCount' | 'live'>): string {
  const { counted, unchecked, claimed } = signatureCount
  if (live) return `${counted.length} of ${live.safe.threshold} signatures`
  const claims = claimed.length > 0 ? `; ${claimed.length} only claimed, which anyone can do` : ''
  return `${plural(unchecked.length, 'signature')}, unchecked offline${claims}`
}

export function whatNext({ transaction, chain, live, ready, state }: TransactionStatus, justSigned: boolean): Line[] {
  const hash = shortHash(transaction.safeTxHash)
  if (!isOpen(state)) return []
  if (ready && live && transaction.tx.nonce > live.safe.nonce) {
    return [nextStep(`tx review ${hash}`, 'Earlier nonces come first, and may change what it needs')]
  }
  if (ready) return [nextStep(`tx execute ${hash}`)]
  if (!justSigned) return [nextStep(`tx sign ${hash}`)]
  return [
    nextStep(`tx ${live && chain.serviceUrl ? 'push' : 'share'} ${hash}`, 'For co-signers'),
    nextStep(`tx export ${hash} -o tx.json`, 'Or as a file'),
  ]
}

/** The Ethereum transaction that executed this one, or that was sent to. */
export async function sentHash(
  { storage }: Context,
  { transaction, state }: TransactionStatus,
): Promise<Hex | undefined> {
  if (state === 'executed' || state === 'failed') return transaction.outcome?.txHash
  const key = pendingSendKey(transaction.chainId, 'execute', transaction.safeTxHash)
  return state === 'submitted' ? txHashesOf(await pendingSends.read(storage, key)).at(-1) : undefined
}
