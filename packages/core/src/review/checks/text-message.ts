import { stringToBytes } from 'viem'
import type { SafeMessage } from '../../formats/message.js'
import { readSignIn } from '../../formats/sign-in.js'
import { brief } from '../../view/harmless.js'
import { type Finding, finding } from '../findings.js'

const HASH_BYTES = 32
/** Of 32 random printable characters about nine are such symbols, and of a sentence hardly any. */
const MOST_SYMBOLS = 3

export function checkSignIn(text: string, { safe, chainId }: Pick<SafeMessage, 'safe' | 'chainId'>): Finding[] {
  const signIn = readSignIn(text)
  if (!signIn) return []
  const found: Finding[] = []
  const otherChain = signIn.chainIds.find((each) => each.replace(/^0+/, '') !== chainId)
  if (otherChain !== undefined) {
    const message = `The sign-in is for chain ${brief(otherChain, 80)}, and this Safe is on chain ${chainId}.`
    found.push(finding('other-chain', message))
  }
  if (signIn.account.toLowerCase() !== safe.toLowerCase()) {
    const message = `The sign-in is for the account ${brief(signIn.account, 80) || '(none)'}, and this Safe is ${safe}.`
    found.push(finding('other-account', message))
  }
  return found
}

/** Contracts accept a signed hash as an order or a transfer. It may be written out, or be the text's own bytes. */
export function checkHashAsText(text: string): Finding[] {
  const isWrittenOut = /^(0x)?[0-9a-f]{64}$/i.test(text.trim())
  const symbols = text.match(/[^\p{L}\p{N}\s.,:!?'-]/gu) ?? []
  const isUnreadable = symbols.length > MOST_SYMBOLS || /[^\P{Cc}\t\r\n]/u.test(text)
  if (!isWrittenOut && !(stringToBytes(text).length === HASH_BYTES && isUnreadable)) return []
  const message = 'This text looks like a hash. What it stands for is unknown here, and could be a permit or an order.'
  return [finding('hash-message', message)]
}
