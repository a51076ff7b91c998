import { badInput, quote } from '../errors.js'

export const HARDENED = 0x80000000

export const DEFAULT_PATH = "m/44'/60'/0'/0/0"

/** The indexes of a BIP-32 path. `'` and `h` both mark a hardened one; nothing malformed is skipped. */
export function pathIndexes(text: string): number[] {
  const segments = text.trim().replace(/^m\//i, '').split('/')
  const refusal = badInput(
    `${quote(text)} is not a derivation path.`,
    `Write it like "${DEFAULT_PATH}", or m/44h/60h/0h/0/0.`,
  )
  if (segments.length > 10) throw refusal
  return segments.map((segment) => {
    const [, digits, mark] = /^(\d{1,10})(['’h]?)$/i.exec(segment) ?? []
    if (digits === undefined || Number(digits) >= HARDENED) throw refusal
    return Number(digits) + (mark ? HARDENED : 0)
  })
}

export const normalisePath = (text: string): string => pathText(pathIndexes(text))

export const pathText = (indexes: readonly number[]): string =>
  ['m', ...indexes.map((index) => (index >= HARDENED ? `${index - HARDENED}'` : index))].join('/')
