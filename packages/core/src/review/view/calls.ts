import type { AbiParameter } from 'viem'
import type { AbiValue } from '../../abi/decode.js'
import { arrayOf, componentsOf } from '../../abi/entries.js'
import { totalsOf } from '../../protocols/actions.js'
import { brief, toJson } from '../../view/harmless.js'
import { hexLines, indent, plural } from '../../view/layout.js'
import { dim, type Line, red } from '../../view/text.js'
import type { DecodedCall } from '../decode/calls.js'
import type { Review, ReviewedStep } from '../review.js'

import type { Wording } from '../wording.js'

/** From this many calls on, a batch opens with totals, and plain payments to known recipients may be left out. */
const LONG_BATCH = 10
const MOST_DATA_LINES = 12
const MOST_INDENT = 5

function shortened(lines: Line[], whole: boolean): Line[] {
  return whole || lines.length <= MOST_DATA_LINES
    ? lines
    : [
        ...lines.slice(0, MOST_DATA_LINES),
        dim(`… and ${plural(lines.length - MOST_DATA_LINES, 'more line')}; --raw shows all`),
      ]
}

export function valueLines(label: string, parameter: AbiParameter, value: AbiValue, words: Wording): Line[] {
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

function containerWords(
  { to, decoding, children, approves, operation, library }: DecodedCall,
  words: Wording,
): string | undefined {
  const [name, target] = [decoding?.entry.name ?? '', words.name(to)]
  if (name === 'multiSend')
    return `${operation === 1 ? 'Make' : 'Have the library itself make'} ${plural(children.length, 'call')}, all or none, through ${target}`
  if (approves) return `Approve the transaction with nonce ${approves.tx.nonce} of the Safe ${target}, which does this:`
  if (/^(schedule|queue)/.test(name))
    return `Ask ${target}, as a timelock, to do this ${name.startsWith('queue') ? 'from the time' : 'after a delay in seconds of'} ${decoding?.args.at(-1)}:`
  return children.length > 0 && !name.startsWith('upgrade')
    ? library
      ? `Do this through ${target}:`
      : `Ask ${target} to do this (${name}):`
    : undefined
}

function stepLines(
  { step, actions }: ReviewedStep,
  words: Wording,
  whole: boolean,
): [headlines: Line[], details: Line[]] {
  const { to, data, actor, decoding, abiSource } = step
  const target = words.name(to)
  const raw = (): Line[] => shortened(hexLines(data), whole)
  if (step.operation === 1 && !step.library) return [[red(`DELEGATECALL to unknown code at ${to}`)], raw()]
  const sentences: Line[] = actions.map((action) => words.action(action, actor))
  if (data === '0x')
    return [
      sentences.length > 0
        ? sentences
        : [to === actor ? 'Do nothing, and so use up the nonce' : `Call ${target} with nothing`],
      [],
    ]
  if (!decoding) return [[`Call ${target} with data that is NOT DECODED:`, ...sentences], raw()]

  const caveat = decoding.exact ? [] : [red('NOT an exact decoding. The bytes are:'), ...raw()]
  const container = abiSource ? undefined : containerWords(step, words)
  if (container)
    return [
      [container, ...sentences],
      [...(step.approves ? [dim('Its Safe tx hash:'), step.approves.safeTxHash] : []), ...caveat],
    ]
  if (actions.some((action) => action.kind !== 'transfer' || action.asset.standard !== 'coin'))
    return [sentences, caveat]
  const { entry, args } = decoding
  if (step.library?.role === 'createCall')
    return [[`Deploy a contract, and give it ${words.amount({ standard: 'coin' }, args[0] as bigint)}`], raw()]
  const values = entry.inputs.flatMap((input, index) =>
    shortened(valueLines(input.name || `[${index}]`, input, args[index] as AbiValue, words), whole),
  )
  return [
    [[`Call ${entry.name} on ${target}`, dim(abiSource ? ` (named by ${brief(abiSource, 60)})` : '')], ...sentences],
    [...values, ...caveat],
  ]
}

function totalLines({ steps, words }: Pick<Review, 'steps' | 'words'>): Line[] {
  const payments = steps.flatMap(({ step, actions }) =>
    actions.filter((action) => action.kind === 'transfer').filter(({ from }) => from === words.safe && !step.deferred),
  )
  const fungible = payments.filter(({ asset }) => asset.standard === 'coin' || asset.standard === 'erc20')
  const totals = totalsOf(fungible).map(({ asset, amount }) => words.amount(asset, amount))
  if (fungible.length < payments.length) totals.push(plural(payments.length - fungible.length, 'NFT transfer'))
  return totals.length > 0 ? [`In total, ${plural(payments.length, 'payment')} of:`, ...indent(totals)] : []
}

/** What the calls do, in plain words. A call with a finding is never left out. */
export function callLines(review: Pick<Review, 'steps' | 'words' | 'findings'>, whole: boolean): Line[] {
  const { steps, words, findings } = review
  const codesByCall = new Map<string | undefined, Set<string>>()
  for (const { call, code } of findings) codesByCall.set(call, (codesByCall.get(call) ?? new Set()).add(code))
  const isRoutine = ({ step, actions }: ReviewedStep): boolean =>
    !codesByCall.has(step.path) &&
    step.children.length === 0 &&
    actions.length === 1 &&
    actions[0]?.kind === 'transfer' &&
    (step.data === '0x' || actions[0].asset.standard !== 'coin')
  const shown = steps.filter((each, index) => whole || index <= LONG_BATCH || !isRoutine(each))

  const lines = shown.flatMap((each) => {
    const { path } = each.step
    const [[first = '', ...others], details] = stepLines(each, words, whole)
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
  const hidden = steps.length - shown.length
  return [
    ...(steps.length > LONG_BATCH ? totalLines(review) : []),
    ...lines,
    ...(hidden > 0
      ? [dim(`… and ${plural(hidden, 'more payment')} to known recipients, with no finding; --raw shows all`)]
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
