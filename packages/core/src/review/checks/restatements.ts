import { brief } from '../../view/harmless.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Wording } from '../wording.js'
import { recipientOf } from './recipient.js'

/** How a finding about a call with no known meaning starts. */
export const theCall = ({ to, data, decoding }: ExplainedCall, words: Wording): string =>
  decoding
    ? `The call of ${brief(decoding.entry.name, 64)} on ${words.name(to)} is`
    : `The call to ${words.name(to)} (selector ${data.slice(0, 10)}) is`

/** The openings of findings that only say again what the call's own line says, the longest first. */
export function restatementsOf(call: ExplainedCall, words: Wording): string[] {
  const sentences = call.actions.map((action) => words.action(action, call.from))
  const recipients = call.actions.flatMap((action) => recipientOf(action) ?? []).map((to) => `${to} is`)
  const subjects = recipients.length === 1 ? recipients : []
  return [...sentences, theCall(call, words), ...subjects].sort((a, b) => b.length - a.length)
}
