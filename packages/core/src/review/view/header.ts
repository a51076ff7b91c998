import { type Address, zeroAddress } from 'viem'
import { labelled } from '../../store/address-book.js'
import { fields } from '../../view/layout.js'
import { dim, type Line, red, yellow } from '../../view/text.js'
import { unofficialHandler, unofficialSingleton } from '../checks/installed.js'
import type { TransactionReview } from '../review-data.js'
import type { Wording } from '../wording.js'
import { confirmationField } from './confirmation.js'

export function headerLines(review: TransactionReview, words: Wording): Line[] {
  const { chain, safeState, confirmation, transaction } = review
  const { safe, tx, snapshot } = transaction
  const oddCode = safeState && unofficialSingleton(safeState, words)
  const oddHandler = safeState && unofficialHandler(safeState, words)
  const chainText =
    chain.name === `Chain ${chain.chainId}` ? `chain ${chain.chainId}` : `${chain.name} (${chain.chainId})`
  const unchecked = snapshot ? `owners and version ${snapshot.version}` : 'owners'
  return fields([
    ['Safe', `${labelled(words.labels, safe)} on ${chainText}`],
    ['Version', safeState?.version],
    ['Nonce', `${tx.nonce}${safeState && safeState.nonce < tx.nonce ? ` (the Safe is at ${safeState.nonce})` : ''}`],
    [
      'Has',
      ...(safeState?.modules ?? []).map((module) => `module ${words.name(module)}`),
      safeState?.guard && `guard ${safeState.guard}`,
      oddCode && red(`UNOFFICIAL code, at ${oddCode}`),
      oddHandler && red(`UNOFFICIAL fallback handler ${oddHandler}`),
    ],
    ['Offline', safeState ? undefined : yellow(`not simulated; ${unchecked} unchecked`)],
    confirmationField(confirmation),
  ])
}

/** The signed fields that the calls do not show. Of those for gas, only the ones that are set are named. */
export function otherFieldsLine({ transaction: { tx } }: TransactionReview, shown: string): Line {
  const gasFields: [string, bigint | Address][] = [
    ['safeTxGas', tx.safeTxGas],
    ['baseGas', tx.baseGas],
    ['gasPrice', tx.gasPrice],
    ['gasToken', tx.gasToken],
    ['refundReceiver', tx.refundReceiver],
  ]
  const set = gasFields.filter(([, value]) => value !== 0n && value !== zeroAddress)
  const call = [
    tx.operation === 1 ? 'operation 1 (delegatecall)' : 'operation 0 (call)',
    ...(shown.includes(tx.to) ? [] : [`to ${tx.to}`]),
    ...(tx.operation === 1 && tx.value > 0n ? [`value ${tx.value}`] : []),
  ]
  const body =
    set.length === 0
      ? dim(`${call.join(', ')}; safeTxGas and gas refund all zero`)
      : [dim(`${call.join(', ')}; `), yellow(set.map((field) => field.join(' ')).join(', ')), dim('; the rest zero')]
  return { prefix: dim('Fields: '), body }
}
