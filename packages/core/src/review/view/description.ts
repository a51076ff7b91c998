import { maxUint256 } from 'viem'
import {
  COIN_SENT,
  type DescribedAmount,
  type DescribedCall,
  type DescribedField,
  type DescribedValue,
  type Description,
  isPlaceholder,
} from '../../descriptors/description.js'
import { COIN } from '../../protocols/actions.js'
import { formatAmount } from '../../view/amounts.js'
import { brief, toJson } from '../../view/harmless.js'
import { indent, plural } from '../../view/layout.js'
import { dim, type Line, type Span, yellow } from '../../view/text.js'
import type { Wording } from '../wording.js'
import { numberText } from './bytes.js'

// Addresses and amounts are in this program's own words. Whatever a descriptor puts in their place is only an aside.

/** The longest number. Longer bytes are among the decoded arguments anyway. */
const MOST_CHARACTERS = 78

/** How a descriptor's own words are shown. */
type Quote = (text: string) => string

const aside = (text: string): Span => dim(` (${text})`)
const sizeOf = (hex: string): string => plural(hex.length / 2 - 1, 'byte')

function amountSpans(value: DescribedAmount, words: Wording): Span[] {
  const { amount, token, isCoin, isOnOtherChain, message, claimed } = value
  const reading = message === undefined ? [] : [aside(`described as ${toJson(message)}`)]
  const baseUnits = `${formatAmount(amount, 0)} base units`
  if (isOnOtherChain) return [`${baseUnits}${token ? ` of ${token}` : ''} on another chain`, ...reading]
  if (isCoin && (!token || isPlaceholder(token))) return [words.amount(COIN, amount), ...reading]
  if (!token) return [baseUnits, ...reading]
  if (amount === maxUint256) return [`${numberText(amount)} of ${words.name(token)}`, ...reading]
  const isKnown = words.tokens.get(token)?.decimals !== undefined
  const claim = claimed && !isKnown && `${formatAmount(amount, claimed.decimals)} ${claimed.symbol}`
  return [
    words.amount({ standard: 'erc20', token }, amount),
    ...(isCoin ? [aside('described as the coin')] : []),
    ...(claim ? [aside(`described as ${toJson(claim)}`)] : []),
    ...reading,
  ]
}

function callSpans({ data, to, value }: DescribedCall, words: Wording): Span[] {
  const target = `${to ? ` to ${words.name(to)}` : ''}${value > 0n ? ` with ${words.amount(COIN, value)}` : ''}`
  return data === '0x' ? [`no data${target}`] : [`a call${target}, `, yellow('not checked'), aside(sizeOf(data))]
}

function valueSpans(value: DescribedValue, words: Wording, quote: Quote): Span[] {
  switch (value.kind) {
    case 'plain':
      return value.text.length > MOST_CHARACTERS
        ? [`${value.text.slice(0, 10)}…`, aside(sizeOf(value.text))]
        : [value.text]
    case 'string':
      return [toJson(value.text)]
    case 'words':
      return [brief(value.raw), aside(quote(value.text))]
    case 'address':
      return [words.name(value.address), ...(value.standsForSender ? [aside('described as the sender')] : [])]
    case 'nft':
      return [`#${value.id} of ${words.name(value.collection)}`]
    case 'amount':
      return amountSpans(value, words)
    case 'call':
      return callSpans(value, words)
  }
}

function fieldLines({ label, value, isConstant }: DescribedField, words: Wording, quote: Quote): Line[] {
  const inner = value.kind === 'call' && value.description ? descriptionLines(value.description, words) : []
  const body = [...valueSpans(value, words, quote), isConstant ? aside('from the descriptor, not signed') : '']
  return [{ prefix: dim(`${quote(label)}: `), body }, ...indent(inner)]
}

function omissionLines({ leftOut, trailingBytes, isIrregular }: Description): Line[] {
  const omitted = [
    ...leftOut.map((path) => (path === COIN_SENT ? 'the coin that is sent' : path)),
    ...(trailingBytes ? [`${plural(trailingBytes, 'byte')} after the arguments`] : []),
  ]
  return [
    ...(omitted.length > 0 ? [{ prefix: yellow('Left out: '), body: omitted.join(', ') }] : []),
    ...(isIrregular ? [yellow('The encoding is irregular, so the contract may read other values.')] : []),
  ]
}

const contentOf = ({ intent, fields, leftOut }: Description): string => toJson([intent, fields, leftOut])

/** The intent and who says so, the fields, and what they leave out. */
export function descriptionLines(description: Description, words: Wording): Line[] {
  const { intent, owner, file, fields, bundled } = description
  const who = file === undefined ? 'The ERC-7730 registry' : `The file ${brief(file, 200)}, unchecked,`
  // Unquoted, a file's words could pass for the registry's or this program's.
  const quote: Quote = file === undefined ? String : (text) => toJson(text)
  return [
    [dim(`${who} says: `), toJson(intent), owner ? aside(quote(owner)) : ''],
    ...indent([...fields.flatMap((field) => fieldLines(field, words, quote)), ...omissionLines(description)]),
    ...(bundled && contentOf(bundled) !== contentOf(description) ? descriptionLines(bundled, words) : []),
  ]
}
