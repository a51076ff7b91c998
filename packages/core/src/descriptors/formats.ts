import type { Address, Hex } from 'viem'
import { brief } from '../view/harmless.js'
import { addressOf, digitsOf, equals, integerOf, isBytes, type Leaf, leaf } from './data.js'
import type { DescribedValue, Description } from './description.js'
import type { CalldataStyle, Descriptor, Operand, Style, TokenAmountStyle } from './descriptor.js'
import { asDate, asDuration, inUnit } from './numbers.js'
import { cut } from './select.js'

/** Who calls what, or who signs for which contract. */
export interface Envelope {
  chainId: string
  from: Address
  to: Address
  value: bigint
}

/** What a format may ask about the field that it is applied to. */
export interface FieldContext {
  envelope: Envelope
  descriptor: Descriptor
  /** The chain whose tokens and coin the review knows. */
  reviewedChainId: string
  /** The one value of a parameter, if it has one. */
  parameter(operand: Operand | undefined): Leaf | undefined
  markShown(shown: Leaf): void
  describeInner(call: Envelope & { data: Hex }): Description | undefined
}

/** Marks as shown only the 20 bytes that are: the rest of a word may hold flags. */
function shownAddress(node: Leaf | undefined, context: FieldContext): Address | undefined {
  const address = node && addressOf(node)
  if (!address) return undefined
  const hasMore = /[^0]/.test(digitsOf(node)?.slice(0, -40) ?? '')
  context.markShown((hasMore && cut(node, -20)) || node)
  return address
}

function rawValue({ type, value }: Leaf): DescribedValue {
  if (type === 'address') return { kind: 'address', address: value as Address }
  return { kind: type === 'string' ? 'string' : 'plain', text: String(value) }
}

function chainOf(operand: Operand | undefined, context: FieldContext): string | undefined {
  if (!operand) return context.envelope.chainId
  const node = context.parameter(operand)
  return node && integerOf(node)?.toString()
}

function tokenAmount(amount: bigint, style: TokenAmountStyle, context: FieldContext): DescribedValue {
  const token = shownAddress(context.parameter(style.token), context)
  return {
    kind: 'amount',
    amount,
    token,
    isCoin: token && style.coinAddresses.some((address) => equals(leaf('address', token), address)),
    isOnOtherChain: chainOf(style.chainId, context) !== context.reviewedChainId,
    message: style.threshold !== undefined && amount >= style.threshold ? style.message : undefined,
    claimed: token === context.envelope.to ? context.descriptor.token : undefined,
  }
}

function innerCall(bytes: Hex, style: CalldataStyle, context: FieldContext): DescribedValue {
  const { envelope, parameter } = context
  const to = shownAddress(parameter(style.callee), context)
  const [selector, amount, spender] = [style.selector, style.amount, style.spender].map(parameter)
  const hasSelector = selector !== undefined && isBytes(selector) && selector.value.length === 10
  const data: Hex = hasSelector ? `${selector.value}${bytes.slice(2)}` : bytes
  if (hasSelector) context.markShown(selector)
  const value = amount && integerOf(amount)
  const chainId = chainOf(style.chainId, context)
  // The coin of another chain would pass for this one's.
  const isHere = chainId === context.reviewedChainId
  if (amount && value !== undefined && isHere) context.markShown(amount)
  const from = (spender && addressOf(spender)) ?? envelope.to
  const description = to && chainId ? context.describeInner({ chainId, from, to, value: value ?? 0n, data }) : undefined
  return { kind: 'call', data, to, value: (isHere && value) || 0n, description }
}

function enumName(node: Leaf, names: Record<string, unknown>): string | undefined {
  const text = String(integerOf(node) ?? node.value)
  const keys = typeof node.value === 'boolean' ? [text, ...(node.value ? ['True', '1'] : ['False', '0'])] : [text]
  const name = [...keys, String(node.value)].map((key) => names[key]).find((found) => typeof found === 'string')
  return name && brief(name, 100)
}

/** `undefined` where the style does not fit the value. */
function styled(node: Leaf, style: Style, context: FieldContext): DescribedValue | undefined {
  const number = integerOf(node)
  const reading = (text: string | undefined): DescribedValue | undefined =>
    text ? { kind: 'words', text, raw: String(number ?? node.value) } : undefined
  if (style.format === 'calldata') return isBytes(node) ? innerCall(node.value, style, context) : undefined
  // An address is never shown as anything else.
  if (style.format === 'enum') return node.type === 'address' ? undefined : reading(enumName(node, style.names))
  if (number === undefined) return undefined
  switch (style.format) {
    case 'amount': {
      const isOnOtherChain = context.envelope.chainId !== context.reviewedChainId
      return { kind: 'amount', amount: number, isCoin: true, isOnOtherChain }
    }
    case 'tokenAmount':
      return tokenAmount(number, style, context)
    case 'nftName': {
      const collection = shownAddress(context.parameter(style.collection), context)
      return collection && { kind: 'nft', collection, id: number }
    }
    case 'unit':
      return reading(inUnit(number, style))
    case 'timestamp':
      return reading(asDate(number))
    case 'duration':
      return reading(asDuration(number))
    case 'blockheight':
      return reading(`block ${number}`)
    default:
      return undefined
  }
}

/** A value in its field's format, or as it is where that does not fit. */
export function formatValue(node: Leaf, style: Style, context: FieldContext): DescribedValue {
  const address = style.format === 'addressName' ? shownAddress(node, context) : undefined
  if (address && style.format === 'addressName') {
    const standsForSender = style.senderAddresses.some((each) => equals(leaf('address', address), each))
    return { kind: 'address', address, standsForSender }
  }
  context.markShown(node)
  return styled(node, style, context) ?? rawValue(node)
}
