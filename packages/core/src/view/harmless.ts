// Controls, format characters (bidi, zero-width), lone surrogates, and letters or marks that draw as nothing. Also
// every space but the plain one: a row of those is not wrapped, and would push what follows to the start of a line.
const UNSAFE = '[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}\\p{Default_Ignorable_Code_Point}\\u2800]|(?! )\\p{Zs}'
const NOT_PLAIN = /[^ -~…✓]/

const replaceUnsafe = (text: string, replace: (character: string) => string): string =>
  NOT_PLAIN.test(text) ? text.replace(new RegExp(UNSAFE, 'gu'), replace) : text

/** Text that cannot move the cursor, start a line, reorder what is around it or hide anything. */
export const harmless = (text: string): string =>
  replaceUnsafe(text, (character) => (/[\n\r\t\p{Zs}]/u.test(character) ? ' ' : ''))

/** Spells out what `harmless` would drop, as `\uXXXX`, for text that is signed exactly as it is. */
export const spellOut = (text: string): string =>
  replaceUnsafe(text, (character) =>
    character
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join(''),
  )

/** Outside text cut to a length at which it cannot crowd out what is around it. */
export function brief(text: string, length = 200): string {
  const characters = [
    ...harmless(text.slice(0, length * 8))
      .replace(/\s+/g, ' ')
      .trim(),
  ]
  return characters.length > length ? `${characters.slice(0, length).join('')}…` : characters.join('')
}

/** JSON that parses to the same value and is harmless on a terminal. A bigint becomes a decimal string. */
export function toJson(value: unknown, indent = 0): string {
  const text = JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? item.toString() : item), indent)
  return text.split('\n').map(spellOut).join('\n')
}
