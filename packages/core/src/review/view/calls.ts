import type { AbiParameter } from 'viem'
import type { AbiValue } from '../../abi/decode.js'
import { arrayOf, componentsOf } from '../../abi/entries.js'
import { isCoinTransfer } from '../../protocols/actions.js'
import { brief, toJson } from '../../view/harmless.js'
import { hexLines, indent, plural } from '../../view/layout.js'
import { dim, type Line, red } from '../../view/text.js'
import type { ExplainedCall } from '../decode/explain.js'
import { mentionsInCall } from '../mentions.js'
import type { Review } from '../review-data.js'
import type { Wording } from '../wording.js'
import { paymentsOf, totalLines } from './totals.js'

/** From this many calls on, a batch opens with totals, and plain payments with no finding may be shown only there. */
const LONG_BATCH = 10
const MOST_DATA_LINES = 12
/** A line for the selector, and one for each word. */
const SHOWN_DIGITS = '0x12345678'.length + (MOST_DATA_LINES - 1) * 64
const MOST_INDENT = 5

function shortened(lines: Line[], whole: boolean): Line[] {
  return whole || lines.length <= MOST_DATA_LINES
    ? lines
    : [
        ...lines.slice(0, MOST_DATA_LINES),
        dim(`… and ${plural(lines.length - MOST_DATA_LINES, 'more line')}; --raw shows all`),
      ]
}

/** Any address in the part that is cut off may be a recipient, so those are listed. */
function dataLines(call: ExplainedCall, words: Wording, whole: boolean): Line[] {
  const lines = hexLines(call.data)
  if (whole || lines.length <= MOST_DATA_LINES) return lines
  const shownData = call.data.slice(0, SHOWN_DIGITS).toLowerCase()
  const cutOff = [...new Set(mentionsInCall(call).addresses)].filter(
    (address) => !shownData.includes(address.slice(2).toLowerCase()),
  )
  const names = cutOff.map((address) => words.name(address))
  return [...shortened(lines, whole), ...(names.length > 0 ? [dim('Addresses in those lines:'), ...indent(names)] : [])]
}

/** Whether it is a list or a structure with an address in it. */
const holdsAddresses = (parameter: AbiParameter): boolean =>
  parameter.type.startsWith('address[') ||
  componentsOf(parameter).some((member) => member.type === 'address' || holdsAddresses(member))

function valueLines(label: string, parameter: AbiParameter, value: AbiValue, words: Wording): Line[] {
  if (typeof value === 'object') {
    const element = arrayOf(parameter)?.element
    const members = value.flatMap((member, index) => {
      const inner = element ?? (componentsOf(parameter)[index] as AbiParameter)
      return valueLines((!element && inner.name) || `[${index}]`, inner, member, words)
    })
    return [dim(`${label}:${members.length === 0 ? ' none' : ''}`), ...indent(members)]
  }
  const text =
    parameter.type === 'address'
      ? words.name(value as `0x${string}`)
      : parameter.type === 'string'
        ? toJson(value)
        : String(value)
  if (!parameter.type.startsWith('bytes') || text.length <= 44) return [{ prefix: dim(`${label}: `), body: text }]
  return [dim(`${label}:`), ...indent(hexLines(text))]
}

function headingOf(
  { to, heading, innerCount, actions, library, decoding }: ExplainedCall,
  words: Wording,
): string | undefined {
  if (heading) return words.phrase(heading)
  if (innerCount === 0 || !actions.every(isCoinTransfer)) return undefined
  return library ? `Do this through ${words.name(to)}:` : `Ask ${words.name(to)} to do this (${decoding?.entry.name}):`
}

function linesOfCall(call: ExplainedCall, words: Wording, whole: boolean): [headlines: Line[], details: Line[]] {
  const { to, data, from, decoding, abiSource, actions, approves } = call
  const target = words.name(to)
  const raw = (): Line[] => dataLines(call, words, whole)
  if (call.operation === 1 && !call.library) return [[red(`DELEGATECALL to unknown code at ${to}`)], raw()]
  const sentences: Line[] = actions.map((action) => words.action(action, from))
  const nothing = to === from ? 'Do nothing, and so use up the nonce' : `Call ${target} with nothing`
  if (data === '0x') return [sentences.length > 0 ? sentences : [nothing], []]
  if (!decoding) return [[`Call ${target} with data that is NOT DECODED:`, ...sentences], raw()]

  const caveat = decoding.exact ? [] : [red('NOT an exact decoding. The bytes are:'), ...raw()]
  const heading = headingOf(call, words)
  if (heading && call.isOpaque) return [[heading], raw()]
  if (heading)
    return [
      [heading, ...sentences],
      [...(approves ? [dim('Its Safe tx hash:'), approves.safeTxHash] : []), ...caveat],
    ]
  if (!actions.every(isCoinTransfer)) return [sentences, caveat]
  const { entry, args } = decoding
  // Any address among them may be a recipient, and the values beside it what it gets.
  const isWhole = whole || entry.inputs.some(holdsAddresses)
  const values = entry.inputs.flatMap((input, index) =>
    shortened(valueLines(input.name || `[${index}]`, input, args[index] as AbiValue, words), isWhole),
  )
  return [
    [[`Call ${entry.name} on ${target}`, dim(abiSource ? ` (named by ${brief(abiSource, 60)})` : '')], ...sentences],
    [...values, ...caveat],
  ]
}

/** What the calls do, in plain words. A call with a finding is never left out, nor is any recipient. */
export function callLines(
  { calls, findings }: Pick<Review, 'calls' | 'findings'>,
  words: Wording,
  whole: boolean,
): Line[] {
  const codesByCall = new Map<string | undefined, Set<string>>()
  for (const { call, code } of findings) codesByCall.set(call, (codesByCall.get(call) ?? new Set()).add(code))
  function isRoutine(call: ExplainedCall): boolean {
    const { path, innerCount, actions, data } = call
    if (codesByCall.has(path) || innerCount > 0 || actions.length !== 1) return false
    return paymentsOf(call, words.safe).length === 1 && (data === '0x' || !actions.every(isCoinTransfer))
  }
  const shown = calls.filter((each, index) => whole || index <= LONG_BATCH || !isRoutine(each))

  const lines = shown.flatMap((each) => {
    const { path } = each
    const [[first = '', ...others], details] = linesOfCall(each, words, whole)
    const codes = path === '' ? undefined : codesByCall.get(path)
    const number = path === '' ? '' : `${path.split('.').length > MOST_INDENT ? `…${path.slice(-12)}` : path}. `
    const body = [
      ...[first as Exclude<Line, { prefix: unknown }>].flat(),
      codes ? dim(` [${[...codes].join(', ')}]`) : '',
    ]
    const depth = Math.min(path.split('.').length - 1, MOST_INDENT)
    return indent(
      [{ prefix: number, body }, ...indent(others, number.length), ...indent(details, Math.max(number.length, 2))],
      2 * depth,
    )
  })
  const hidden = calls.length - shown.length
  return [
    ...(calls.length > LONG_BATCH ? totalLines(calls, words) : []),
    ...lines,
    ...(hidden > 0
      ? [dim(`… and ${plural(hidden, 'more payment')}, with no finding, in the totals above; --raw shows each`)]
      : []),
  ]
}

/** Symbols and decimals come from the tokens themselves, and anyone can deploy a token that says "USDC". */
export const tokenLines = ({ tokens, labels }: Wording): Line[] =>
  [...tokens]
    .filter(([, { symbol, decimals }]) => symbol !== undefined || decimals !== undefined)
    .map(([token, { symbol = '', decimals }]) => ({
      prefix: dim('Token '),
      body: [
        `${token}${labels.has(token) ? ` (${labels.get(token)})` : ''}`,
        dim(
          `: ${toJson(brief(symbol, 24))}${decimals === undefined ? '' : `, ${decimals} decimals`}, by its own claim`,
        ),
      ],
    }))
