import type { Address } from 'viem'
import { brief, harmless } from '../view/harmless.js'
import { type DescribedAmount, type DescribedValue, type Description, isPlaceholder, sourceOf } from './description.js'
import { decimal } from './numbers.js'

// Values as the registry's test cases spell them, so that scripts can compare. An address is never replaced by a name.

export interface Units {
  currency: string
  tokens: ReadonlyMap<Address, { symbol?: string; decimals?: number }>
}

interface SpeltField<Value> {
  label: string
  value: Value
}

export interface SpeltDescription {
  intent: string
  interpolatedIntent?: string
  owner?: string
  fields: SpeltField<string | SpeltDescription>[]
  /** The numbers behind words such as "Unlimited". */
  exactAmounts?: SpeltField<string>[]
  leftOut: string[]
  trailingBytes?: number
  irregular?: boolean
  source: string
  bundled?: SpeltDescription
}

function spellAmount({ amount, token, isCoin, isOnOtherChain, message }: DescribedAmount, units: Units): string {
  const coin = isCoin && (!token || isPlaceholder(token)) ? { symbol: units.currency, decimals: 18 } : undefined
  const { symbol, decimals } = (isOnOtherChain ? undefined : (coin ?? (token && units.tokens.get(token)))) ?? {}
  if (!symbol || decimals === undefined) return `${amount}`
  return `${message ?? decimal(amount, decimals)} ${brief(symbol, 32)}`
}

function spellValue(value: DescribedValue, units: Units): string {
  switch (value.kind) {
    case 'address':
      // A real account stays visible, whatever the descriptor takes it for.
      return value.standsForSender && isPlaceholder(value.address) ? 'Sender' : value.address
    case 'amount':
      return spellAmount(value, units)
    case 'nft':
      return `${value.collection} #${value.id}`
    case 'call':
      return value.data
    default:
      return harmless(value.text)
  }
}

export function spellDescription(description: Description, units: Units): SpeltDescription {
  const { intent, sentence, owner, fields, leftOut, trailingBytes, isIrregular, bundled } = description
  const spellPart = (part: string | DescribedValue[]): string =>
    typeof part === 'string' ? part : part.map((value) => spellValue(value, units)).join(' and ')
  const exactAmounts = fields.flatMap(({ label, value }) =>
    value.kind === 'amount' && value.message !== undefined
      ? [{ label, value: spellAmount({ ...value, message: undefined }, units) }]
      : [],
  )
  return {
    intent,
    interpolatedIntent: sentence?.map(spellPart).join(''),
    owner,
    fields: fields.map(({ label, value }) => ({
      label,
      value:
        value.kind === 'call' && value.description
          ? spellDescription(value.description, units)
          : spellValue(value, units),
    })),
    exactAmounts: exactAmounts.length > 0 ? exactAmounts : undefined,
    leftOut,
    trailingBytes,
    irregular: isIrregular,
    source: sourceOf(description),
    bundled: bundled && spellDescription(bundled, units),
  }
}
