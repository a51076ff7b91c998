import { validateMnemonic } from '@scure/bip39'
import { wordlist } from '@scure/bip39/wordlists/english'
import { bytesToHex, type Hex } from 'viem'
import { mnemonicToAccount } from 'viem/accounts'
import { badInput } from '../../errors.js'
import { normalisePath } from '../../formats/derivation-path.js'

/** Takes the words in any case and layout, numbered or not. No error repeats one of them. */
export function keyFromMnemonic(text: string, path: string): Hex {
  const lowerCase = text.normalize('NFKD').toLowerCase()
  const words = lowerCase.match(/\p{L}+/gu) ?? []
  const unknown = words.findIndex((word) => !wordlist.includes(word))
  const hint = 'Check it against the original: one wrong word gives another wallet.'
  if (unknown >= 0) throw badInput(`Word ${unknown + 1} of the mnemonic is not in the English BIP-39 list.`, hint)
  if (!validateMnemonic(words.join(' '), wordlist))
    throw badInput(`The mnemonic's ${words.length} words do not have a valid checksum.`, hint)
  const { privateKey } = mnemonicToAccount(words.join(' '), {
    path: normalisePath(path) as `m/44'/60'/${string}`,
  }).getHdKey()
  return bytesToHex(privateKey as Uint8Array)
}
