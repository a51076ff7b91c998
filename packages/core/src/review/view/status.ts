import type { Address } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import type { Proposal } from '../../safe/proposal.js'
import { kindOf } from '../../safe/signatures.js'
import { hashTransaction } from '../../safe/transaction.js'
import { type Labels, labelled } from '../../store/address-book.js'
import { formatCoin } from '../../view/amounts.js'
import { digestLines } from '../../view/digests.js'
import { type Field, fields, hexLines, indent, plural } from '../../view/layout.js'
import { bold, dim, green, type Line, red, yellow } from '../../view/text.js'
import type { Review, TransactionReview } from '../review-data.js'
import { confirmationField } from './confirmation.js'

export const safeLines = (
  { chain, safeState, confirmation }: Pick<Review, 'chain' | 'safeState' | 'confirmation'>,
  signed: Pick<Proposal, 'safe' | 'snapshot'>,
  labels: Labels,
  ...more: Field[]
): Line[] =>
  fields([
    ['Safe', labelled(labels, signed.safe)],
    ['Chain', `${chain.name} (${chain.chainId})`],
    ['Version', safeState?.version ?? (signed.snapshot && `${signed.snapshot.version} (unchecked)`)],
    ...more,
    confirmationField(confirmation),
  ])

/** The ten signed fields, exactly as they are hashed. */
export const fieldLines = ({ chain, transaction: { tx } }: TransactionReview, labels: Labels): Line[] =>
  fields([
    ['To', labelled(labels, tx.to)],
    ['Value', `${formatCoin(tx.value, chain)} (${tx.value} wei)`],
    ['Data', ...hexLines(tx.data)],
    ['Operation', tx.operation === 1 ? red('1 (DELEGATECALL)') : '0 (call)'],
    ['Nonce', `${tx.nonce}`],
    ['safeTxGas', `${tx.safeTxGas}`],
    ['baseGas', `${tx.baseGas}`],
    ['gasPrice', `${tx.gasPrice}`],
    ['gasToken', labelled(labels, tx.gasToken)],
    ['Refund to', labelled(labels, tx.refundReceiver)],
  ])

/** A signature counts only if its signer is still an owner when the transaction's turn comes. */
function countText(signers: readonly Address[], today: SafeSettings, afterQueue: SafeSettings = today): string {
  const countToday = `${signers.length} of ${today.threshold}`
  const countThen = `${signers.filter((signer) => afterQueue.owners.includes(signer)).length} of ${afterQueue.threshold}`
  return countThen === countToday ? `${countToday} needed` : `${countThen} needed after the queue (${countToday} today)`
}

export function signatureLines(
  { safeState: safe, signatureCount }: Pick<Review, 'safeState' | 'signatureCount'>,
  { snapshot }: Pick<Proposal, 'snapshot'>,
  labels: Labels,
  afterQueue?: SafeSettings,
): Line[] {
  const { counted, unchecked, claimed, leftOut } = signatureCount
  const signers = [...counted, ...unchecked, ...claimed].map(({ signer }) => signer)
  const countedSigners = counted.map(({ signer }) => signer)
  const claim = snapshot ? `; said to need ${snapshot.threshold} of ${snapshot.owners.length}` : ''
  const heading = safe
    ? `Signatures: ${countText(countedSigners, safe, afterQueue)}`
    : `Signatures: ${signers.length === 0 ? 'none' : `${plural(unchecked.length, 'unchecked signature')}, not counted`}${claim}`
  return [
    bold(heading),
    ...indent([
      ...counted.map(({ signer, signature }) => ({
        prefix: green(kindOf(signature) === 'approval' ? 'approved  ' : 'signed    '),
        body: labelled(labels, signer),
      })),
      ...unchecked.map(({ signer }) => ({ prefix: yellow('unchecked '), body: labelled(labels, signer) })),
      ...claimed.map(({ signer, signature }) => ({
        prefix: red('claimed   '),
        body: `${labelled(labels, signer)}: NOT signed. Anyone can write ${kindOf(signature) === 'approval' ? 'this claim of an approval' : "this in a contract's name"}, and only the chain can confirm it`,
      })),
      ...(safe ?? snapshot ?? { owners: [] }).owners
        .filter((owner) => !signers.includes(owner))
        .map((owner) => ({
          prefix: dim('missing   '),
          body: `${labelled(labels, owner)}${safe ? '' : ' (unchecked owner)'}`,
        })),
      ...leftOut.map(({ signer, reason }) => ({
        prefix: red('left out  '),
        body: `${labelled(labels, signer)}: ${reason}`,
      })),
    ]),
  ]
}

export function hashLines(proposal: Proposal): Line[] {
  const { domainHash, messageHash, safeTxHash } = hashTransaction(proposal, proposal.tx)
  return digestLines({ domainHash, messageHash }, 'Safe tx hash', safeTxHash)
}
