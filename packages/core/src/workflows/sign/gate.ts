import { type Address, encodeFunctionData, type Hex } from 'viem'
import type { Context } from '../../context.js'
import { rawHashOf } from '../../formats/message-content.js'
import type { ContractCall } from '../../network/fees.js'
import type { Finding } from '../../review/findings.js'
import type { Review, SpendReview, TransactionReview } from '../../review/review-data.js'
import { findingLines } from '../../review/view/findings.js'
import { messageLines } from '../../review/view/message.js'
import { spendLines } from '../../review/view/spend.js'
import { transactionLines } from '../../review/view/transaction.js'
import { findingsVerdict, verdictLines } from '../../review/view/verdict.js'
import { encodeExecution, safeAbi } from '../../safe/abi.js'
import { encodeSpend } from '../../safe/allowance.js'
import { type Creation, encodeCreation } from '../../safe/creation.js'
import { messageRequest } from '../../safe/message.js'
import { delegateRequest, deleteRequest } from '../../safe/service-requests.js'
import { type SafeDomain, type TypedRequest, transactionRequest } from '../../safe/transaction.js'
import { markReviewed, type Reviewed } from '../../signers/reviewed.js'
import { labelled, readLabels } from '../../store/address-book.js'
import { prefixed } from '../../store/chains.js'
import { SANDBOX } from '../../store/sandbox.js'
import { type Field, fields } from '../../view/layout.js'
import type { Account } from '../resolve/accounts.js'
import { acceptDangers, parseAccepted } from './dangers.js'
import { showPanel } from './show-panel.js'

// Everything that a key can sign is made in this file, from what was shown.

export interface GateOptions {
  acceptRisk: readonly string[]
  raw?: boolean
}

/**
 * Shows a review, and returns only once its dangers are accepted. `outer` is the transaction that this one approves.
 * Whoever then asks a question puts the verdict right above it.
 */
export async function passGate<R extends Review>(
  context: Context,
  review: R,
  { acceptRisk, raw = false }: GateOptions,
  outer?: TransactionReview,
): Promise<Reviewed<R>> {
  const accepted = parseAccepted(acceptRisk)
  const reviews: Review[] = outer ? [outer, review] : [review]
  const lines = reviews.flatMap((each) => (each.kind === 'message' ? messageLines(each) : transactionLines(each, raw)))
  await showPanel(context, ({ panelOf }) => panelOf(review, outer))
  await context.ui.page(lines, context.ui.show)
  const findings = reviews.flatMap((each) => each.findings)
  await acceptDangers(context, findings, accepted, verdictLines(review, outer))
  return markReviewed(review)
}

/** What an owner signs. */
export function typedDataOf({ value: review }: Reviewed<Review>): Reviewed<TypedRequest> {
  const request =
    review.kind === 'message'
      ? messageRequest(review.message, rawHashOf(review.message.content))
      : transactionRequest(review.transaction, review.transaction.tx)
  return markReviewed({ ...request, chainId: review.chain.chainId })
}

const callTo = (chainId: string, to: Address, data: Hex, value = 0n): Reviewed<ContractCall> =>
  markReviewed({ chainId: Number(chainId), to, data, value })

export const executionOf = (
  { value: { transaction } }: Reviewed<TransactionReview>,
  signatures: Hex,
): Reviewed<ContractCall> => callTo(transaction.chainId, transaction.safe, encodeExecution(transaction.tx, signatures))

export function approvalOf({ value: { transaction } }: Reviewed<TransactionReview>): Reviewed<ContractCall> {
  const data = encodeFunctionData({ abi: safeAbi, functionName: 'approveHash', args: [transaction.safeTxHash] })
  return callTo(transaction.chainId, transaction.safe, data)
}

/** Shows a payment out of a spending limit, and gives its call once its dangers are accepted. */
export async function passSpendGate(
  context: Context,
  review: SpendReview,
  { acceptRisk }: GateOptions,
): Promise<Reviewed<ContractCall>> {
  const { chain, spend, findings } = review
  const [lines, verdict] = [spendLines(review), findingsVerdict(findings)]
  await showPanel(context, ({ plainPanel }) => plainPanel('A payment from a spending limit', [...lines, verdict]))
  context.ui.show(lines)
  await acceptDangers(context, findings, parseAccepted(acceptRisk), [verdict])
  return callTo(chain.chainId, spend.module, encodeSpend(spend))
}

/** How a Safe that is yet to be deployed differs from the one at its address on other chains. */
export interface Comparison {
  rows: readonly Field[]
  findings: readonly Finding[]
}

export async function showDeployment(
  context: Context,
  { chain, address }: Account,
  creation: Creation,
  { rows, findings }: Comparison = { rows: [], findings: [] },
  acceptRisk: readonly string[] = [],
): Promise<Reviewed<ContractCall>> {
  const labels = await readLabels(context.storage, chain)
  const summary = fields([
    ['Deploys', `Safe ${creation.version} at ${prefixed(chain, address)}`],
    ['Owners', ...creation.owners.map((owner) => labelled(labels, owner))],
    ['Needs', `${creation.threshold} of ${creation.owners.length}`],
    ...rows,
  ])
  const lines = [...summary, ...findingLines(findings)]
  await showPanel(context, ({ plainPanel }) => plainPanel('A new Safe', lines))
  context.ui.show(lines)
  await acceptDangers(context, findings, parseAccepted(acceptRisk), [])
  return callTo(chain.chainId, creation.factory, encodeCreation(creation))
}

/** Requests to the Transaction Service have a domain of their own, and move nothing, so a question is their review. */
export async function confirmServiceRequest(
  context: Context,
  question: string,
  subject: { chainId: string; delegate: Address } | (SafeDomain & { safeTxHash: Hex }),
): Promise<Reviewed<TypedRequest>> {
  await showPanel(context, ({ plainPanel }) => plainPanel('A request to the Transaction Service', [question]))
  await context.ui.confirm(question)
  if ('delegate' in subject) return markReviewed(delegateRequest(subject.chainId, subject.delegate))
  return markReviewed(deleteRequest(subject.chainId, subject.safe, subject.safeTxHash))
}

/** The sandbox's faucet needs no review: what it signs is good on no other chain. */
export const sandboxCall = (to: Address, data: Hex, value: bigint): Reviewed<ContractCall> =>
  callTo(SANDBOX.chainId, to, data, value)
