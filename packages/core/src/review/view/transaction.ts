import { type Address, keccak256, zeroAddress } from 'viem'
import { encodeExecution } from '../../safe/abi.js'
import { packSignatures } from '../../safe/signatures.js'
import { fields, hexLines, indent, plural } from '../../view/layout.js'
import { bold, dim, type Line, red } from '../../view/text.js'
import { unofficialHandler, unofficialSingleton } from '../checks/installed.js'
import type { TransactionReview } from '../review-data.js'
import { type Wording, wordingOf } from '../wording.js'
import { callLines, tokenLines } from './calls.js'
import { changeLines } from './changes.js'
import { findingLines } from './findings.js'
import { fieldLines, hashLines, safeLines, signatureLines } from './status.js'

/** The execution as it would be sent with the signatures so far. */
export function executionData({ transaction, signatureCount, safeState }: TransactionReview): `0x${string}` {
  const signatures = [...signatureCount.counted, ...signatureCount.unchecked].slice(
    0,
    (safeState ?? transaction.snapshot)?.threshold,
  )
  return encodeExecution(transaction.tx, packSignatures(signatures))
}

/** The signed fields in two or three lines, for when they are not shown one by one. */
function fieldSummary({ transaction: { tx } }: TransactionReview): Line {
  const orNone = (address: Address): string => (address === zeroAddress ? 'none' : address)
  const call = `${tx.operation === 1 ? 'operation 1 (delegatecall)' : 'operation 0 (call)'} to ${tx.to}, value ${tx.value}, data ${tx.data.length <= 10 ? tx.data : `${tx.data.slice(0, 10)}… (${plural(tx.data.length / 2 - 1, 'byte')})`}`
  return {
    prefix: dim('Fields: '),
    body: dim(
      `${call}, safeTxGas ${tx.safeTxGas}, baseGas ${tx.baseGas}, gasPrice ${tx.gasPrice}, gasToken ${orNone(tx.gasToken)}, refundReceiver ${orNone(tx.refundReceiver)}`,
    ),
  }
}

function rawLines(review: TransactionReview, words: Wording): Line[] {
  const data = executionData(review)
  return [
    bold('Every field'),
    ...fieldLines(review, words.labels),
    '',
    bold('execTransaction calldata, with the signatures so far'),
    ...indent(hexLines(data)),
    ...fields([['Its hash', keccak256(data)]]),
    '',
  ]
}

export function transactionLines(review: TransactionReview, raw: boolean): Line[] {
  const { transaction, safeState, findings } = review
  const words = wordingOf(review)
  const installed = safeState && [
    ...safeState.modules.map((module) => `module ${words.name(module)}`),
    ...(safeState.guard ? [`guard ${safeState.guard}`] : []),
  ]
  const oddCode = safeState && unofficialSingleton(safeState, words)
  const oddHandler = safeState && unofficialHandler(safeState, words)
  return [
    ...safeLines(
      review,
      transaction,
      words.labels,
      [
        'Nonce',
        `${transaction.tx.nonce}${safeState && safeState.nonce < transaction.tx.nonce ? ` (the Safe is at ${safeState.nonce})` : ''}`,
      ],
      [
        'Has',
        ...(installed ?? []),
        oddCode && red(`UNOFFICIAL code, at ${oddCode}`),
        oddHandler && red(`UNOFFICIAL fallback handler ${oddHandler}`),
      ],
    ),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
    bold('What it does'),
    ...indent([...callLines(review, words, raw), ...tokenLines(words), ...(raw ? [] : [fieldSummary(review)])]),
    '',
    bold('What changes'),
    ...indent(changeLines(review, words, raw)),
    '',
    ...signatureLines(review, transaction, words.labels, review.simulation.settingsBefore),
    '',
    ...(raw ? rawLines(review, words) : []),
    ...hashLines(transaction),
  ]
}
