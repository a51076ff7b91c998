import { type Address, keccak256, zeroAddress } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import { encodeExecution } from '../../safe/abi.js'
import { packSignatures } from '../../safe/signatures.js'
import { formatAmount } from '../../view/amounts.js'
import { fields, hexLines, indent, plural } from '../../view/layout.js'
import { bold, dim, type Line, red } from '../../view/text.js'
import type { TransactionReview } from '../review-data.js'
import { type Wording, wordingOf } from '../wording.js'
import { callLines, tokenLines } from './calls.js'
import { findingLines } from './findings.js'
import { fieldLines, hashLines, safeLines, signatureLines } from './status.js'

const MOST_GAINS = 30

function settingLines(before: SafeSettings, after: SafeSettings, words: Wording): Line[] {
  const named = (value: readonly Address[] | Address | undefined): string[] => {
    const list = [value ?? []].flat()
    return list.length > 0 ? list.map((address) => words.name(address)) : ['none']
  }
  const rows: [string, (settings: SafeSettings) => string[]][] = [
    ['Owners', ({ owners }) => named(owners)],
    ['Threshold', ({ threshold, owners }) => [`${threshold} of ${owners.length}`]],
    ['Code', ({ singleton }) => named(singleton)],
    ['Modules', ({ modules }) => named(modules)],
    ['Guard', ({ guard }) => named(guard)],
    ['Module guard', ({ moduleGuard }) => named(moduleGuard)],
    ['Fallback handler', ({ fallbackHandler }) => named(fallbackHandler)],
  ]
  return rows
    .filter(([, read]) => read(before).join() !== read(after).join())
    .flatMap(([label, read]) => [
      label,
      ...indent(
        fields([
          ['before', ...read(before)],
          ['after', ...read(after)],
        ]),
      ),
    ])
}

function changeLines({ simulation, findings, safeState }: TransactionReview, words: Wording, whole: boolean): Line[] {
  const { status, reason, effects, settingsAfter, block, gasUsed, engine } = simulation
  if (status === 'skipped' || !safeState) return [`Unknown. It was not simulated: ${reason}.`]
  const how = `${engine === 'local' ? 'Simulated here' : 'Simulated by the node'} at block ${block}${gasUsed === undefined ? '' : `, using ${formatAmount(gasUsed, 0)} gas`}`
  const changes: Line[] = [
    ...(effects?.balanceChanges ?? [])
      .filter(({ amount }) => amount < 0n)
      .map(({ asset, amount }) => ({ prefix: 'Out ', body: words.amount(asset, -amount) })),
    ...(effects?.approvals ?? []).map((approval) => words.action(approval, words.safe)),
  ]
  // Only gains are ever cut short, so that no flood of events can hide a loss.
  const gains = (effects?.balanceChanges ?? [])
    .filter(({ amount }) => amount > 0n)
    .map(({ asset, amount }) => ({ prefix: 'In  ', body: words.amount(asset, amount) }))
  changes.push(...(whole ? gains : gains.slice(0, MOST_GAINS)))
  const settings = settingsAfter ? settingLines(safeState, settingsAfter, words) : []
  const isHidden = findings.some(({ code }) => code === 'hidden-storage-write')
  return [
    status === 'success' ? `${how}: it succeeds.` : [`${how}: `, red('it FAILS'), `: ${reason}.`],
    ...changes,
    ...(!whole && gains.length > MOST_GAINS
      ? [dim(`… and ${gains.length - MOST_GAINS} more coming in; --raw shows all`)]
      : []),
    ...(status === 'success' && effects && changes.length === 0
      ? ['No coin moves, and no token reports a transfer.']
      : []),
    ...settings,
    ...(isHidden ? [red("The Safe's storage is written in an unexplained way; see above.")] : []),
    ...(!settingsAfter
      ? ["Writes to the Safe's own storage were not checked."]
      : status === 'success' && !isHidden && settings.length === 0
        ? [dim("The Safe's settings stay as they are.")]
        : []),
  ]
}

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
    ...safeState.modules.map((module) => `module ${module}`),
    ...(safeState.guard ? [`guard ${safeState.guard}`] : []),
  ]
  const isOdd = safeState && !words.contractAt(safeState.singleton)
  return [
    ...safeLines(
      review,
      transaction,
      words.labels,
      ['Nonce', `${transaction.tx.nonce}`],
      ['Has', ...(installed ?? []), isOdd ? red(`UNOFFICIAL code, at ${safeState.singleton}`) : undefined],
    ),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
    bold('What it does'),
    ...indent([...callLines(review, words, raw), ...tokenLines(words), ...(raw ? [] : [fieldSummary(review)])]),
    '',
    bold('What changes'),
    ...indent(changeLines(review, words, raw)),
    '',
    ...signatureLines(review, transaction, words.labels),
    '',
    ...(raw ? rawLines(review, words) : []),
    ...hashLines(transaction),
  ]
}
