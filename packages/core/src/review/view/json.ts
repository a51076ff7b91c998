import type { Description } from '../../descriptors/description.js'
import { type SpeltDescription, spellDescription } from '../../descriptors/spelling.js'
import { contentJson } from '../../formats/message-content.js'
import { hashTransaction } from '../../safe/transaction.js'
import { isBatch } from '../decode/calls.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { TransactionReview } from '../review-data.js'
import { settingsOf } from '../simulate/settings.js'
import { type Wording, wordingOf } from '../wording.js'
import { executionData } from './transaction.js'

export const descriptionFields = (
  description: Description | undefined,
  { chain, tokens }: Wording,
): SpeltDescription | undefined => description && spellDescription(description, { currency: chain.currency, tokens })

function callFields(call: ExplainedCall, words: Wording): object {
  const { path, to, value, data, operation, from, deferred, decoding, abiSource, actions, heading } = call
  return {
    ...{ path, to, value, data, operation, from, deferred },
    decoded: decoding
      ? {
          function: decoding.entry.signature,
          args: decoding.args,
          exact: decoding.exact,
          source: abiSource ?? 'built-in',
        }
      : null,
    summary:
      actions.map((action) => words.action(action, from)).join('; ') ||
      (heading && call.innerCount === 0 ? words.phrase(heading) : undefined),
    description: descriptionFields(call.description, words),
  }
}

/** A review as the fields of `--json`. */
export function reviewFields(review: TransactionReview, raw: boolean): object {
  const { transaction, safeState, findings, state } = review
  const { status, reason, engine, block, gasUsed, effects, settingsBefore, settingsAfter } = review.simulation
  const words = wordingOf(review)
  // The batch that wraps a transaction is not one of its calls, and a batch's own data would repeat them all.
  const calls = review.calls
    .filter((call) => call.path !== '' || !isBatch(call) || call.innerCount === 0)
    .map((call) => callFields(call, words))
  const settings = settingsBefore && settingsAfter && { before: settingsOf(settingsBefore), after: settingsAfter }
  return {
    ...hashTransaction(transaction, transaction.tx),
    ...{ safeAddress: transaction.safe, chainId: transaction.chainId, nonce: transaction.tx.nonce },
    ...{ status: state, calls, findings },
    messages: review.messages?.map(({ call, rawMessageHash, review: { message } }) => ({
      ...{ call, rawMessageHash, safeMessageHash: message.safeMessageHash },
      message: contentJson(message.content),
    })),
    queue: safeState && review.queue,
    simulation: { status, reason, engine, block, gasUsed, ...effects, ...settings },
    confirmation: review.confirmation,
    tokenClaims: Object.fromEntries(words.tokens),
    ...(raw && { fields: transaction.tx, execTransaction: executionData(review) }),
  }
}
