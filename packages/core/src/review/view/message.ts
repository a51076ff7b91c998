import { hashesOfMessage, type SafeMessage } from '../../formats/message.js'
import { addressIn, type TypedValue } from '../../formats/typed-data.js'
import { digestLines } from '../../view/digests.js'
import { spellOut, toJson } from '../../view/harmless.js'
import { indent } from '../../view/layout.js'
import { bold, dim, type Line } from '../../view/text.js'
import type { MessageReview, TransactionReview } from '../review-data.js'
import { type Wording, wordingOf } from '../wording.js'
import { callLines } from './calls.js'
import { descriptionLines } from './description.js'
import { findingLines } from './findings.js'
import { safeLines, signatureLines } from './status.js'
import { tokenLines } from './tokens.js'

function typedLines(label: string, value: TypedValue | undefined, words: Wording): Line[] {
  if (typeof value === 'object')
    return [
      dim(`${spellOut(label)}:`),
      ...indent(Object.entries(value).flatMap(([key, member]) => typedLines(key, member, words))),
    ]
  const address = addressIn(value)
  return [
    {
      prefix: dim(`${spellOut(label)}: `),
      body: address ? words.name(address) : typeof value === 'string' ? toJson(value) : String(value),
    },
  ]
}

function meaningLines({ actions, message }: MessageReview, words: Wording): Line[] {
  const sentences = actions.map((action) => words.action(action, message.safe))
  return sentences.length > 0 ? [bold('What it means'), ...indent(sentences), ''] : []
}

export const contentTitle = ({ content }: SafeMessage): string =>
  typeof content === 'string' ? 'The text (EIP-191)' : 'The typed message (EIP-712)'

export const contentLines = ({ content }: SafeMessage, words: Wording): Line[] =>
  typeof content === 'string'
    ? content.split('\n').map((line) => ({ prefix: dim('| '), body: spellOut(line) }))
    : [...typedLines('domain', content.domain, words), ...typedLines(content.primaryType, content.message, words)]

export const ownDigestLines = (message: SafeMessage): Line[] => [
  dim(`Its own ${typeof message.content === 'string' ? 'ERC-191' : 'EIP-712'} Digest, as the dapp knows it:`),
  hashesOfMessage(message, message.content).rawMessageHash,
]

function bodyLines(review: MessageReview, words: Wording): Line[] {
  const { message, calls, description } = review
  return [
    ...meaningLines(review, words),
    ...(description ? [...descriptionLines(description, words), ''] : []),
    bold(contentTitle(message)),
    ...indent([
      ...contentLines(message, words),
      ...(calls.length > 0 ? ['', ...callLines(review, words, true)] : []),
      ...tokenLines(words),
      ...ownDigestLines(message),
    ]),
  ]
}

/** The messages that a transaction signs, each as a title and its lines. */
export const signedMessageSections = ({ messages = [] }: TransactionReview): [string, Line[]][] =>
  messages.map(({ call, review }) => [
    `The message that ${call ? `call ${call}` : 'it'} signs, for good`,
    bodyLines(review, wordingOf(review)),
  ])

export function messageLines(review: MessageReview): Line[] {
  const { message, findings } = review
  const words = wordingOf(review)
  const hashes = hashesOfMessage(message, message.content)
  return [
    ...safeLines(review, message, words.labels),
    '',
    ...bodyLines(review, words),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
    ...signatureLines(review, message, words.labels),
    '',
    dim("What owners sign, and a device shows, is the Safe's wrapper round that:"),
    ...digestLines(hashes, 'SafeMessage', hashes.safeMessageHash),
    '',
  ]
}
