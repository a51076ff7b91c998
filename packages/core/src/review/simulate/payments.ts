import type { Address } from 'viem'
import type { Transfer } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'

const MOST_RECIPIENTS = 50

/** What the calls pay out of the Safe at once. */
export const declaredPayments = (calls: readonly ExplainedCall[], safe: Address): Transfer[] =>
  calls
    .flatMap(({ deferred, actions }) => (deferred ? [] : actions.filter((action) => action.kind === 'transfer')))
    .filter(({ from, to, amount }) => from === safe && to !== safe && amount > 0n)

/** The recipients whose code is looked at. */
export const probedRecipients = (calls: readonly ExplainedCall[], safe: Address): Address[] =>
  [...new Set(declaredPayments(calls, safe).map(({ to }) => to))].slice(0, MOST_RECIPIENTS)
