import { hashesOfMessage } from '../../formats/message.js'
import { addressIn, type TypedValue } from '../../formats/typed-data.js'
import { digestLines } from '../../view/digests.js'
import { spellOut, toJson } from '../../view/harmless.js'
import { indent } from '../../view/layout.js'
import { bold, dim, type Line } from '../../view/text.js'
import type { MessageReview } from '../review-data.js'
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

export function messageLines(review: MessageReview): Line[] {
  const { message, calls, findings, description } = review
  const { content } = message
  const typed = typeof content === 'string' ? undefined : content
  const words = wordingOf(review)
  const hashes = hashesOfMessage(message, content)
  const body: Line[] = typed
    ? [...typedLines('domain', typed.domain, words), ...typedLines(typed.primaryType, typed.message, words)]
    : String(content)
        .split('\n')
        .map((line) => ({ prefix: dim('| '), body: spellOut(line) }))
  return [
    ...safeLines(review, message, words.labels),
    '',
    ...meaningLines(review, words),
    ...(description ? [...descriptionLines(description, words), ''] : []),
    bold(typed ? 'The typed message (EIP-712)' : 'The text (EIP-191)'),
    ...indent([
      ...body,
      ...(calls.length > 0 ? ['', ...callLines(review, words, true)] : []),
      ...tokenLines(words),
      dim(`Its own ${typed ? 'EIP-712' : 'ERC-191'} Digest, as the dapp knows it:`),
      hashes.rawMessageHash,
    ]),
    '',
    ...(findings.length > 0 ? [...findingLines(findings), ''] : []),
    ...signatureLines(review, message, words.labels),
    '',
    dim("What owners sign, and a Ledger shows, is the Safe's wrapper round that:"),
    ...digestLines(hashes, 'SafeMessage', hashes.safeMessageHash),
    '',
  ]
}
