import type { Address } from 'viem'
import { addressOf } from './data.js'
import { type DescribedField, isPlaceholder } from './description.js'
import type { Envelope } from './formats.js'
import type { SignedValue } from './left-out.js'

const RECEIVER = /receiver|recipient|beneficiar|onbehalf|(^|[._])to(address)?$/i
const REFERRER = /referr[a-z]*$/i
const CALLS = /(data|call|payload|action|command|input|transaction|step)s?_?(\.\[\d+\])*$/i

/** Long enough for a selector. */
const mayBeCall = ({ leaf }: SignedValue): boolean => leaf.type === 'bytes' && String(leaf.value).length >= 10

/**
 * Whether a description tells enough for the call to count as understood. It does not if it shows none of the
 * arguments, hides an account that could be paid, or has bytes that may be calls, since no check sees into those.
 */
export function isSufficient(
  fields: readonly DescribedField[],
  values: readonly SignedValue[],
  { from, to }: Envelope,
): boolean {
  const shown = values.filter(({ hidden }) => hidden !== 'all')
  const seen = new Set([from, to, ...shown.map(({ leaf }) => (leaf.type === 'address' ? leaf.value : undefined))])
  const isStranger = (address: Address | undefined): boolean =>
    !address || !(seen.has(address) || isPlaceholder(address))

  function hidesAccount({ path, leaf, hidden }: SignedValue): boolean {
    if (hidden !== 'all' || REFERRER.test(path)) return false
    const isAccount = leaf.type === 'address' || (RECEIVER.test(path) && leaf.value !== '0x' && leaf.type !== 'bool')
    return isAccount && isStranger(addressOf(leaf))
  }
  const hasCalls =
    fields.some(({ value }) => value.kind === 'call') ||
    values.some((value) => mayBeCall(value) && (value.hidden === 'all' || CALLS.test(value.path)))
  return (fields.length > 0 || values.length === 0) && !hasCalls && !values.some(hidesAccount)
}
