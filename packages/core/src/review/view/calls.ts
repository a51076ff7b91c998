import { assetKey } from '../../protocols/actions.js'
import { indent } from '../../view/layout.js'
import { dim, type Line, plain, red, type Span, yellow } from '../../view/text.js'
import { isBatch } from '../decode/calls.js'
import type { ExplainedCall } from '../decode/explain.js'
import { parentPath } from '../decode/setting-steps.js'
import type { Finding, FindingCode } from '../findings.js'
import type { Review } from '../review-data.js'
import type { Wording } from '../wording.js'
import { type CallText, callTextOf } from './call-text.js'
import { foldedLines, type NumberedText, singleLines, textOf } from './folding.js'
import { type Group, groupsByKey, groupsOf, pathRanges, runsOf } from './groups.js'
import { type Payment, paymentLines, paymentOf } from './payments.js'

/** Past this many calls, like ones fold although they are not neighbours, and each shows the codes of its findings. */
export const LONG_BATCH = 10
const MOST_INDENT = 5
/** The call's own line says as much. */
const UNTAGGED: readonly FindingCode[] = ['not-understood', 'undecoded-call']

interface CallNode {
  call: ExplainedCall
  text: CallText
  payment?: Payment
  /** Calls with the same key fold. */
  key: string
  inner: CallNode[]
}

interface Screen {
  words: Wording
  isRaw: boolean
  tagsOf(calls: readonly ExplainedCall[]): Span[]
  /** Payments lose their numbers when they are totalled, so only a tag ties one to its finding. */
  paymentTagsOf(calls: readonly ExplainedCall[]): Span[]
}

function keyOf(call: ExplainedCall, text: CallText, payment: Payment | undefined): string {
  const { to, from, data, operation, innerCount, decoding } = call
  if (payment) return `payment ${from} ${assetKey(payment.asset)}`
  if (innerCount > 0 && call.value > 0n) return `alone ${call.path}`
  if (innerCount > 0) return `wrapper ${from} ${to} ${textOf([text.title, ...text.more])}`
  const mark = plain(text.unknown?.mark ?? '')
  if (text.unknown) return `unknown ${from} ${decoding?.entry.signature ?? data.slice(0, 10)} ${mark}`
  // A delegatecall keeps its own red line.
  return operation === 1 ? `alone ${call.path}` : `known ${from} ${to} ${data.slice(0, 10)}`
}

function treeOf(calls: readonly ExplainedCall[], { words, isRaw }: Screen): CallNode | undefined {
  const nodes = new Map<string, CallNode>()
  for (const call of calls) {
    const [text, payment] = [callTextOf(call, words, isRaw), paymentOf(call)]
    const node = { call, text, payment, key: keyOf(call, text, payment), inner: [] }
    if (call.path !== '') nodes.get(parentPath(call.path))?.inner.push(node)
    nodes.set(call.path, node)
  }
  return nodes.get('')
}

function tagger(findings: readonly Finding[], isLong: boolean): Screen['tagsOf'] {
  const byCall = groupsByKey(findings, ({ call }) => call)
  return (calls) => {
    const found = calls.flatMap(({ path }) => (path === '' ? [] : (byCall.get(path) ?? [])))
    return groupsOf(found, ({ code }) => code).flatMap(([{ code, level }]): Span[] => {
      if (level === 'danger') return [red(`[${code}]`)]
      if (code === 'first-time-recipient') return [dim('(new)')]
      return isLong && !UNTAGGED.includes(code) ? [(level === 'note' ? dim : yellow)(`[${code}]`)] : []
    })
  }
}

function leadOf(nodes: readonly CallNode[]): string {
  const ranges = pathRanges(nodes.map(({ call }) => call.path))
  if (ranges === '') return ''
  return `${ranges.split('.').length > MOST_INDENT && nodes.length === 1 ? `…${ranges.slice(-12)}` : ranges}. `
}

function groupLines(group: Group<CallNode>, screen: Screen, depth: number): Line[] {
  const { words, isRaw, tagsOf } = screen
  const numbered = (nodes: Group<CallNode>): NumberedText => ({
    ...nodes[0].text,
    lead: leadOf(nodes),
    sendsCoin: nodes[0].call.value > 0n,
    tags: tagsOf(nodes.map(({ call }) => call)),
  })
  const payments = group.flatMap(({ payment }) => payment ?? [])
  if (payments.length > 1) return paymentLines(leadOf(group), payments, words, screen.paymentTagsOf)
  const inner = group.flatMap((node) => node.inner)
  if (inner.length === 0 && !isRaw)
    return foldedLines(group.map((node) => numbered([node])) as Group<NumberedText>, depth)
  const step = group[0].call.path === '' || depth >= 2 * MOST_INDENT ? 0 : 2
  return [...singleLines(numbered(group), depth, isRaw), ...indent(siblingLines(inner, screen, depth + step), step)]
}

/** Says "the same contract" where a call goes to that of the call just above it. */
function withSameTarget([node]: Group<CallNode>, above: Group<CallNode> | undefined): Group<CallNode> {
  const { call, text } = node
  if (!text.unknown || !above?.every((other) => other.text.unknown && other.call.to === call.to)) return [node]
  return [{ ...node, text: { ...text, unknown: { ...text.unknown, target: 'the same contract' } } }]
}

/** The calls of a batch inside a batch are the caller's own, and count with the others. */
const unnested = (node: CallNode): CallNode[] =>
  isBatch(node.call) && node.call.operation === 1 ? [{ ...node, inner: [] }, ...node.inner.flatMap(unnested)] : [node]

function siblingLines(siblings: readonly CallNode[], screen: Screen, depth: number): Line[] {
  if (screen.isRaw) return siblings.flatMap((node) => groupLines([node], screen, depth))
  const nodes = siblings.flatMap(unnested)
  const runs = runsOf(nodes, (node, previous) => node.key === previous.key)
  const groups = nodes.length > LONG_BATCH ? groupsOf(nodes, ({ key }) => key) : runs
  return [
    ...(groups.length < runs.length ? [dim('Like calls are shown together. The numbers give their order.')] : []),
    ...groups.flatMap((group, index) =>
      groupLines(group.length === 1 ? withSameTarget(group, groups[index - 1]) : group, screen, depth),
    ),
  ]
}

/** What the calls do, in plain words. No call is left out, nor any recipient. With `isRaw` nothing folds. */
export function callLines(
  { calls, findings }: Pick<Review, 'calls' | 'findings'>,
  words: Wording,
  isRaw: boolean,
): Line[] {
  const screen = {
    words,
    isRaw,
    tagsOf: tagger(findings, calls.length > LONG_BATCH),
    paymentTagsOf: tagger(findings, true),
  }
  const root = treeOf(calls, screen)
  return root ? groupLines([root], screen, 0) : []
}
