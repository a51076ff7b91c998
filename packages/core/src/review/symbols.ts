import { harmless } from '../view/harmless.js'

/** What passes for each letter: digits and signs, small capitals, and Cyrillic, Greek, Armenian, Cherokee and Lisu. */
const PASSES_FOR: Readonly<Record<string, string>> = {
  A: 'ᴀАΑᎪꓮ',
  B: 'ʙВΒᏴꓐ',
  C: 'ᴄСϹᏟꓚ',
  D: 'ᴅĐÐԀᎠꓓ',
  E: 'ᴇЕΕᎬꓰ',
  F: 'ꜰϜꓝ',
  G: 'ɢԌᏀꓖ',
  H: 'ʜНҺΗᎻꓧ',
  // A small L is drawn like a capital I, and case is folded.
  I: 'L1|ɪʟІӀΙᏞꓲꓡ',
  J: 'ᴊЈᎫꓙ',
  K: 'ᴋКΚᏦꓗ',
  M: 'ᴍМΜᎷꓟ',
  N: 'ɴΝꓠ',
  O: '0ᴏОΟՕꓳ',
  P: 'ᴘРΡᏢꓑ',
  Q: 'Ԛ',
  R: 'ʀᎡᏒꓣ',
  S: '5$ꜱЅՏᏚꓢ',
  T: '₮ᴛТΤᎢꓔ',
  U: 'ᴜՍ∪ꓴ',
  V: 'ᴠѴᏙꓦ',
  W: 'ᴡԜᎳꓪ',
  X: 'ХΧꓫ',
  Y: 'ʏУҮΥꓬ',
  Z: 'ᴢΖᏃꓜ',
}

const LETTERS = new Map(
  Object.entries(PASSES_FOR).flatMap(([letter, others]) => [...others].map((other) => [other, letter] as const)),
)

const letterFor = (character: string): string =>
  LETTERS.get(character) ?? LETTERS.get(character.toUpperCase()) ?? character

/** Two symbols that a reader would take for the same have the same folded form. */
export function foldSymbol(symbol: string): string {
  // Letters are looked up before Unicode's own folding too, which turns some of them into others.
  const letters = (text: string): string => [...text].map(letterFor).join('')
  const bare = letters(harmless(symbol))
    .normalize('NFKD')
    .replace(/[\p{M}\s._-]/gu, '')
  return letters(bare.toUpperCase())
}

/** Most treasuries are held in these. On some chains only one list has them, and they are imitated all the same. */
export const MAJOR_SYMBOLS: ReadonlySet<string> = new Set(['USDC', 'USDT', 'DAI', 'WETH', 'WBTC'])
