import { concatBytes, numberToBytes } from 'viem'

/** The first and last letter of each byte's word, as Blockchain Commons' BCR-2020-012 lists them. */
const LETTERS = [
  'aeadaoaxaaahamatayasbkbdbnbtbabsbebybgbwbbbzcmchcscfcycwcecackctcxclcpcndkdadsdidedtdrdndwdpdmdldyeheyeoeeecenemetesftfrfnfsfmfh',
  'fzfpfwfxfyfefgflfdgagegrgsgtglgwgdgygmgughgohfhghdhkhthphhhlhyhehnhsidiaieihiyioisinimjejzjnjtjljojsjpjkjykpkoktkskkknkgkekikblb',
  'lalylflslrlplnltloldlelulklgmnmymhmemomumwmdmtmsmknlnyndnsntnnnenboyoeotoxonolospdptpkpypspmplpepfpaprqdqzrerprlrorhrdrkrfryrnrs',
  'rtsesasrssskswstspsosgsbsfsntotktitttdtetytltbtstptatnuyuoutueurvtvyvovlvevwvavdvswlwdwmwpwewywswtwnwzwfwkykynylyaytzszoztzczezm',
].join('')
const PAIRS = LETTERS.match(/../g) as string[]
const BYTE_OF = new Map(PAIRS.map((pair, byte) => [pair, byte]))

/** It finds slips, and protects against nobody. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1
  }
  return ~crc >>> 0
}

export const toBytewords = (bytes: Uint8Array): string =>
  Array.from(concatBytes([bytes, numberToBytes(crc32(bytes), { size: 4 })]), (byte) => PAIRS[byte]).join('')

/** `undefined` if a pair of letters or the checksum is wrong. */
export function fromBytewords(text: string): Uint8Array | undefined {
  const bytes = Uint8Array.from((text.match(/../g) ?? []).slice(0, -4), (pair) => BYTE_OF.get(pair) ?? 0)
  return toBytewords(bytes) === text ? bytes : undefined
}
