import { isCoinTransfer } from '../../protocols/actions.js'
import { brief } from '../../view/harmless.js'
import { hexLines } from '../../view/layout.js'
import { dim, type Inline, type Line, red, yellow } from '../../view/text.js'
import { isBatch } from '../decode/calls.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Wording } from '../wording.js'
import { argumentCells } from './arguments.js'
import { undecodedCells } from './bytes.js'
import { type Cell, cellItem, packed } from './cells.js'
import { descriptionLines } from './description.js'

/** All that the screen says of one call, before like calls are folded. */
export interface CallText {
  /** Its sentence or, for a call with no known meaning, its function. */
  title: Inline
  /** Only a call with no known meaning has these. `mark` says where its name is from. */
  unknown?: { target: string; mark?: Inline }
  cells: Cell[]
  /** What follows, on lines of its own. */
  more: Line[]
}

function headingOf(call: ExplainedCall, words: Wording): string | undefined {
  const { to, heading, innerCount, actions, library, decoding } = call
  if (heading) return words.phrase(heading)
  if (innerCount === 0 || !actions.every(isCoinTransfer)) return undefined
  return library ? `Do this through ${words.name(to)}:` : `Ask ${words.name(to)} to do this (${decoding?.entry.name}):`
}

export function markOf({ decoding, namedBy, abiSource }: ExplainedCall): Inline | undefined {
  if (!decoding) return yellow('NOT DECODED')
  if (namedBy) return dim(namedBy === 'table' ? '(a guess)' : "(proposer's word)")
  return abiSource && dim(`(named by ${brief(abiSource, 60)})`)
}

export const functionOf = ({ decoding, data }: ExplainedCall): string => decoding?.entry.name ?? data.slice(0, 10)

export function callTextOf(call: ExplainedCall, words: Wording, isRaw: boolean): CallText {
  const { to, data, from, decoding, actions, approves, remark, description } = call
  const selector = { label: 'selector:', text: data.slice(0, 10) }
  const dataLines = (): Line[] =>
    isRaw ? hexLines(data) : packed('', [selector, ...undecodedCells(data, words)].map(cellItem))
  if (call.operation === 1 && !call.library)
    return { title: red(`DELEGATECALL to unknown code at ${to}`), cells: [], more: data === '0x' ? [] : dataLines() }

  const sentences = actions.map((action) => words.action(action, from))
  const nothing = to === from ? 'Do nothing, and so use up the nonce' : `Call ${words.name(to)} with nothing`
  if (data === '0x') return { title: sentences[0] ?? nothing, cells: [], more: [] }

  const details = [
    ...(remark ? [words.phrase(remark)] : []),
    ...(approves ? [dim('Its Safe tx hash:'), approves.safeTxHash] : []),
    ...(decoding?.exact === false ? [red('NOT an exact decoding. The bytes are:')] : []),
    ...(decoding?.exact === false || call.isOpaque || (!decoding && isRaw) ? dataLines() : []),
    ...(description ? descriptionLines(description, words) : []),
  ]
  const heading = headingOf(call, words)
  if (heading || !actions.every(isCoinTransfer)) {
    const [title = '', ...others] = heading ? [heading, ...sentences] : sentences
    // A batch has one argument, and that is the calls below it.
    const cells = isRaw && decoding && !isBatch(call) ? argumentCells(call, decoding, words, true) : []
    return { title, cells: [], more: [...others, ...cells.map(cellItem), ...details] }
  }
  return {
    title: `Call ${functionOf(call)}`,
    unknown: { target: words.name(to), mark: markOf(call) },
    cells: decoding ? argumentCells(call, decoding, words, isRaw) : isRaw ? [] : undecodedCells(data, words),
    more: [...sentences, ...details],
  }
}
