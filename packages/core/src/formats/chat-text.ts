import { brief } from '../view/harmless.js'

const DOT = '[.。．｡․﹒]'
const IN_HOST_NAME = new RegExp(`(?<=\\S)${DOT}(?=\\p{L}[\\p{L}\\p{M}\\p{N}-]|\\d+${DOT}\\d)`, 'gu')

/**
 * Outside text that no chat can take for a mention, a link or formatting. A token may call itself "<!channel>" or
 * "claim.example", and the services' own switches cover only some of that, so the characters themselves go.
 */
export function chatText(text: string, most: number): string {
  // Whole words are cut, so that no part of an address is left to be compared.
  const cut = brief(text, most).replace(/ \S*…$/, ' …')
  return cut
    .replace(/[0-9a-f]{65,}/gi, '…')
    .replace(/[*_~|`\\&#]/g, ' ')
    .replace(/[<[]/g, '(')
    .replace(/[>\]]/g, ')')
    .replaceAll('@', '(at)')
    .replace(/:(?=\S)/g, ': ')
    .replace(IN_HOST_NAME, '(.)')
}
