import type { Hex } from 'viem'
import { decodeCall } from '../abi/decode.js'
import type { AbiEntry } from '../abi/entries.js'
import { readMethod, writeMethod } from '../abi/method-text.js'

// The methods that travel with a transaction are not signed, and anyone who passes it on can change them.

const MOST_METHODS = 256
const WORD_DIGITS = 64
/** What one attempt at decoding is counted as at least, in hex digits. */
const LEAST_COST = 8192

/** The calls with this selector that `data` may hold. Inside a batch or an argument, a call follows its length. */
function* possibleCalls(data: Hex, selector: Hex): Generator<Hex> {
  if (data.startsWith(selector)) yield data
  const digits = selector.slice(2)
  for (let at = data.indexOf(digits, 2 + WORD_DIGITS); at >= 0; at = data.indexOf(digits, at + 1)) {
    const end = at + 2 * Number(`0x${data.slice(at - WORD_DIGITS, at)}`)
    if (at % 2 === 0 && end >= at + digits.length && end <= data.length) yield `0x${data.slice(at, end)}`
  }
}

/**
 * The first method for each selector that encodes back to a call in `data`, as text; `undefined` if there is none.
 * It needs no chain, so a machine that does not know the batch's library still passes the methods on.
 */
export function fittingMethods(entries: readonly AbiEntry[], data: Hex): string[] | undefined {
  // Calls can be made to overlap, so the work is counted.
  let allowance = 4 * (data.length + MOST_METHODS * LEAST_COST)
  function fits(entry: AbiEntry): boolean {
    for (const call of possibleCalls(data, entry.selector)) {
      allowance -= Math.max(call.length, LEAST_COST)
      if (allowance < 0) return false
      if (decodeCall([entry], call)?.exact) return true
    }
    return false
  }
  const kept = new Map<Hex, string>()
  for (const entry of entries) {
    if (kept.size === MOST_METHODS || allowance < 0) break
    if (kept.has(entry.selector) || !fits(entry)) continue
    const text = writeMethod(entry)
    if (readMethod(text)) kept.set(entry.selector, text)
  }
  return kept.size > 0 ? [...kept.values()] : undefined
}

/** The texts in a list from outside, unchecked. */
export const methodTexts = (list: unknown): string[] | undefined =>
  Array.isArray(list) ? list.slice(0, MOST_METHODS).filter((item) => typeof item === 'string') : undefined

/** An export that was pasted through a chat may have other spaces. */
export const parseMethods = (texts: readonly string[] = []): AbiEntry[] =>
  texts.flatMap((text) => readMethod(text.trim().replace(/\s+/g, ' ')) ?? [])

/** What is malformed, too large or for no call in `data` is dropped. */
export const readMethods = (list: unknown, data: Hex): string[] | undefined =>
  fittingMethods(parseMethods(methodTexts(list)), data)

/** `added` can name more calls, and can neither rename nor crowd out what `held` names. */
export const mergeMethods = (
  held: readonly string[] | undefined,
  added: readonly string[] | undefined,
  data: Hex,
): string[] | undefined => fittingMethods([...parseMethods(held), ...parseMethods(added)], data)
