import type { PanelRow } from '../../../ports/panel.js'
import { plural } from '../../../view/layout.js'
import { dim, plain, red, type Span, spansOf, yellow } from '../../../view/text.js'
import type { ExplainedCall } from '../../decode/explain.js'
import { parentPath } from '../../decode/setting-steps.js'
import type { Finding } from '../../findings.js'
import type { Review } from '../../review-data.js'
import type { Wording } from '../../wording.js'
import { callTextOf, functionOf } from '../call-text.js'
import { type Group, groupsByKey, groupsOf, pathRanges, runsOf } from '../groups.js'
import { paymentOf, paymentSentence } from '../payments.js'
import { panelRows, panelText } from './rows.js'

/** So many like calls in a row go under one line. */
const LEAST_RUN = 4

const tagsOf = (findings: readonly Finding[]): Span[] =>
  groupsOf(findings, ({ code }) => code).flatMap(([{ code, level }]) => {
    if (level === 'note') return code === 'first-time-recipient' ? [dim(' (new)')] : []
    return [(level === 'danger' ? red : yellow)(` [${code}]`)]
  })

function likenessOf(call: ExplainedCall): string {
  if (paymentOf(call)) return `payment ${call.from}`
  return call.innerCount > 0 || call.operation === 1 ? call.path : `${call.from} ${call.data.slice(0, 10)}`
}

/** Every call, in the order in which they are made. Nothing is merged: a run of like ones only folds. */
export function callRows({ calls, findings }: Pick<Review, 'calls' | 'findings'>, words: Wording): PanelRow[] {
  const byParent = groupsByKey(calls.slice(1), ({ path }) => parentPath(path))
  const byCall = groupsByKey(findings, ({ call }) => call)
  const tagsFor = (tagged: readonly ExplainedCall[]): Span[] =>
    tagsOf(tagged.flatMap(({ path }) => byCall.get(path) ?? []))

  function rowOf(call: ExplainedCall): PanelRow {
    const { title, unknown, cells, more } = callTextOf(call, words, false)
    const target = unknown ? [` on ${unknown.target} `, ...spansOf(unknown.mark ?? '')] : []
    const rows = [
      ...panelRows([...cells.map(({ label, text }) => ({ prefix: dim(label), body: text })), ...more]),
      ...runsOf(byParent.get(call.path) ?? [], (each, previous) => likenessOf(each) === likenessOf(previous)).flatMap(
        (run) => (run.length < LEAST_RUN ? run.map(rowOf) : [runRow(run)]),
      ),
    ]
    return {
      ...(call.path !== '' && { label: [{ text: `${call.path}.` }] }),
      text: panelText([...spansOf(title), ...target, ...tagsFor([call])]),
      ...(rows.length > 0 && { rows }),
    }
  }

  function runRow(run: Group<ExplainedCall>): PanelRow {
    const payments = run.flatMap((call) => paymentOf(call) ?? [])
    const sentence =
      payments.length > 0
        ? paymentSentence(payments, words)
        : `${plural(run.length, 'call')} of ${plain(functionOf(run[0]))}`
    return {
      label: [{ text: `${pathRanges(run.map(({ path }) => path))}.` }],
      text: panelText([sentence, ...tagsFor(run)]),
      rows: run.map(rowOf),
    }
  }
  return calls.slice(0, 1).map(rowOf)
}
