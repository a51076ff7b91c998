// A review for the page's panel. Every sentence comes from the functions that write the terminal's text.
import { hashesOfMessage } from '../../../formats/message.js'
import type { Panel, PanelSection } from '../../../ports/panel.js'
import { hashTransaction } from '../../../safe/transaction.js'
import { harmless } from '../../../view/harmless.js'
import { dim, type Line } from '../../../view/text.js'
import { type Finding, gravestFirst } from '../../findings.js'
import type { MessageReview, Review, TransactionReview } from '../../review-data.js'
import { type Wording, wordingOf } from '../../wording.js'
import { changeLines } from '../changes.js'
import { descriptionLines } from '../description.js'
import { besideCalls, placeOf } from '../findings.js'
import { groupsOf } from '../groups.js'
import { headerLines, otherFieldsLine } from '../header.js'
import { contentLines, contentTitle, ownDigestLines, signedMessageSections } from '../message.js'
import { sentenceOf } from '../sentence.js'
import { safeLines, signatureLines } from '../status.js'
import { tokenLines } from '../tokens.js'
import { verdictLines } from '../verdict.js'
import { callRows } from './calls.js'
import { moveSections } from './moves.js'
import { panelRows } from './rows.js'

type Part = Panel['parts'][number]

const MANY_CALLS = 500

const section = (title: string, lines: readonly Line[]): PanelSection[] =>
  lines.length > 0 ? [{ kind: 'rows', title, rows: panelRows(lines) }] : []

/** The panel has room to keep each whole, but for a note on one payment among many. */
function findingsSection({ findings, calls }: Review, words: Wording): PanelSection[] {
  const notes = besideCalls(
    findings.filter(({ level }) => level === 'note'),
    calls,
    words,
  )
  const all = gravestFirst([...findings.filter(({ level }) => level !== 'note'), ...notes])
  const lineOf = (same: Finding[]): Line => ({
    prefix: dim(placeOf(same) && `${placeOf(same)}:`),
    body: same[0]?.message ?? '',
  })
  const groups = groupsOf(all, ({ code }) => code).map((group) => ({
    level: group[0].level,
    code: group[0].code,
    rows: panelRows(groupsOf(group, ({ message }) => message).map(lineOf)),
  }))
  return groups.length > 0 ? [{ kind: 'findings', title: 'Findings', findings: groups }] : []
}

const hashesSection = (
  hashes: { domainHash: string; messageHash: string },
  name: string,
  digest: string,
): PanelSection => ({
  kind: 'hashes',
  title: 'Hashes to compare with your wallet',
  hashes: [
    { label: 'Domain Hash', hash: hashes.domainHash },
    { label: 'Message Hash', hash: hashes.messageHash },
    { label: `EIP-712 Digest / ${name}`, hash: digest },
  ],
})

/** Lets the page draw and take input between the long steps of a large review. */
async function pause({ calls }: Review): Promise<void> {
  if (calls.length > MANY_CALLS) await new Promise<void>((resolve) => setTimeout(resolve, 0))
}

async function transactionPart(review: TransactionReview, words: Wording): Promise<Part> {
  const { transaction, simulation, calls } = review
  const hashes = hashTransaction(transaction, transaction.tx)
  await pause(review)
  const tree = callRows(review, words)
  await pause(review)
  const moves = moveSections(review, words)
  await pause(review)
  const firstLine = tree[0]?.text.map(({ text }) => text).join('') ?? ''
  const rows = [...tree, ...panelRows([...tokenLines(words), otherFieldsLine(review, firstLine)])]
  return {
    title: `Transaction with nonce ${transaction.tx.nonce}`,
    summary: harmless(sentenceOf(calls, words)),
    sections: [
      ...findingsSection(review, words),
      ...section('The Safe', headerLines(review, words)),
      { kind: 'rows', title: 'What it does', rows },
      ...signedMessageSections(review).flatMap(([title, lines]) => section(title, lines)),
      ...moves,
      ...section('What changes', changeLines(review, words, false)),
      ...section('Signatures', signatureLines(review, transaction, words.labels, simulation.settingsBefore)),
      hashesSection(hashes, 'Safe tx hash', hashes.safeTxHash),
    ],
  }
}

function messagePart(review: MessageReview, words: Wording): Part {
  const { message, actions, description, calls } = review
  const hashes = hashesOfMessage(message, message.content)
  const meaning = [
    ...actions.map((action) => words.action(action, message.safe)),
    ...(description ? descriptionLines(description, words) : []),
  ]
  const inner: PanelSection[] =
    calls.length > 0 ? [{ kind: 'rows', title: 'Its calls', rows: callRows(review, words) }] : []
  return {
    title: 'Message',
    sections: [
      ...findingsSection(review, words),
      ...section('The Safe', safeLines(review, message, words.labels)),
      ...section('What it means', meaning),
      ...section(contentTitle(message), [
        ...contentLines(message, words),
        ...tokenLines(words),
        ...ownDigestLines(message),
      ]),
      ...inner,
      ...moveSections(review, words),
      ...section('Signatures', signatureLines(review, message, words.labels)),
      hashesSection(hashes, 'SafeMessage', hashes.safeMessageHash),
    ],
  }
}

const partOf = async (review: Review): Promise<Part> =>
  review.kind === 'message' ? messagePart(review, wordingOf(review)) : transactionPart(review, wordingOf(review))

/** A wallet shows the approval's hashes, so only those are offered for comparing. */
async function approvedPart(outer: TransactionReview): Promise<Part> {
  const { sections, ...part } = await partOf(outer)
  const title = "Its hashes. Your wallet shows the approval's, which are below"
  return { ...part, sections: sections.map((each) => (each.kind === 'hashes' ? { ...each, title } : each)) }
}

/** `outer` is the transaction that this one approves. */
export async function panelOf(review: Review, outer?: TransactionReview): Promise<Panel> {
  const [gravest] = gravestFirst([...(outer?.findings ?? []), ...review.findings])
  const own = await partOf(review)
  return {
    verdict: { level: gravest?.level ?? 'note', rows: panelRows(verdictLines(review, outer)) },
    parts: outer
      ? [await approvedPart(outer), { ...own, title: `What you sign: the approval by ${review.names.safe}` }]
      : [own],
  }
}

/** For a signature that needs no review. */
export const plainPanel = (title: string, lines: readonly Line[]): Panel => ({
  parts: [{ title, sections: section('What you sign', lines) }],
})
