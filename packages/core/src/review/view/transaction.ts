import { keccak256 } from 'viem'
import { encodeExecution } from '../../safe/abi.js'
import { calldataDigest } from '../../safe/digests.js'
import { packSignatures } from '../../safe/signatures.js'
import { hashLine } from '../../view/digests.js'
import { fields, hexLines, indent } from '../../view/layout.js'
import { bold, type Line } from '../../view/text.js'
import type { TransactionReview } from '../review-data.js'
import { type Wording, wordingOf } from '../wording.js'
import { callLines } from './calls.js'
import { changeLines } from './changes.js'
import { besideCalls, findingLines } from './findings.js'
import { textOf } from './folding.js'
import { headerLines, otherFieldsLine } from './header.js'
import { signedMessageSections } from './message.js'
import { fieldLines, hashLines, signatureLines } from './status.js'
import { tokenLines } from './tokens.js'

/** The execution as it would be sent with the signatures so far. */
export function executionData({ transaction, signatureCount, safeState }: TransactionReview): `0x${string}` {
  const signatures = [...signatureCount.counted, ...signatureCount.unchecked].slice(
    0,
    (safeState ?? transaction.snapshot)?.threshold,
  )
  return encodeExecution(transaction.tx, packSignatures(signatures))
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
    hashLine('Calldata Digest', calldataDigest(data)),
  ]
}

function findingsSection(review: TransactionReview, words: Wording, isRaw: boolean): Line[] {
  const { findings, calls, safeState } = review
  if (isRaw) return findingLines(findings)
  // The header says that it is offline, and the verdict has the code.
  const unsaid = findings.filter(({ code }) => safeState || code !== 'not-simulated')
  return findingLines(besideCalls(unsaid, calls, words))
}

const section = (title: string, lines: Line[]): Line[] => (lines.length > 0 ? [bold(title), ...indent(lines)] : [])

/** A review of what cannot be signed yet: without signatures, hashes or the verdict. */
export function draftLines(review: TransactionReview, isRaw: boolean, words: Wording = wordingOf(review)): Line[] {
  const header = headerLines(review, words)
  const calls = callLines(review, words, isRaw)
  const changes = changeLines(review, words, isRaw)
  const callsText = textOf([...header, ...calls])
  const tokens = tokenLines(words, callsText)
  const otherFields = isRaw ? [] : [otherFieldsLine(review, callsText + textOf(tokens))]
  const sections = [
    header,
    section('What it does', [...calls, ...tokens, ...otherFields]),
    ...signedMessageSections(review).map(([title, lines]) => section(title, lines)),
    section('What changes', changes),
    isRaw ? rawLines(review, words) : [],
    findingsSection(review, words, isRaw),
  ]
  return sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : []))
}

/** All of a review but its verdict. What matters most comes last, where it is still on the screen at the question. */
export function transactionLines(review: TransactionReview, isRaw: boolean): Line[] {
  const { transaction, simulation } = review
  const words = wordingOf(review)
  const signatures = signatureLines(review, transaction, words.labels, simulation.settingsBefore)
  return [...draftLines(review, isRaw, words), ...signatures, ...hashLines(transaction), '']
}
