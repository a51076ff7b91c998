import { type Hex, hashMessage } from 'viem'
import { falseHash } from '../errors.js'
import { encodeSignMessage } from '../safe/message.js'
import type { Proposal } from '../safe/proposal.js'
import { toJson } from '../view/harmless.js'
import { hashOfTypedData, readTypedData, type TypedData } from './typed-data.js'

/** Text is signed as EIP-191 UTF-8, even when it looks like hex. */
export type Content = string | TypedData

export const rawHashOf = (content: Content): Hex =>
  typeof content === 'string' ? hashMessage(content) : hashOfTypedData(content)

/** As plain JSON, with integers as decimal strings. */
export const contentJson = (content: Content): string | object => JSON.parse(toJson(content))

export const contentFrom = (json: unknown, source: string): Content =>
  typeof json === 'string' ? json : readTypedData(json, source)

/** The message that came with a transaction, whose data must sign that message's hash. */
export function readSignedMessage(json: unknown, data: Hex, source: string): Proposal['signedMessage'] {
  if (json === undefined || json === null) return undefined
  const content = contentFrom(json, `"signedMessage" in ${source}`)
  if (data.toLowerCase().includes(encodeSignMessage(rawHashOf(content)).slice(2))) return contentJson(content)
  throw falseHash(
    `The message in ${source} is not the one that its transaction signs.`,
    'It was altered or damaged. Do not sign it; ask the sender for a new export.',
  )
}
