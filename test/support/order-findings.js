// What the checks make of a call or a message, for the unit tests of swaps, bridges and orders.
import { checkCalls } from '../../packages/core/src/review/checks/calls.js'
import { checkMessage } from '../../packages/core/src/review/checks/message.js'
import { codes, explainAll, facts, messageFacts, SAFE } from './review.js'

const alarms = (findings) => [...new Set(codes(findings.filter(({ level }) => level !== 'note')))].sort()

export const alarmsOfCall = (tx) => alarms(checkCalls(explainAll(tx), facts()))

export const alarmsOfMessage = (content) => alarms(checkMessage(messageFacts(content)))

export function wordsOfMessage(content) {
  const { meaning, words } = messageFacts(content)
  return meaning.actions.map((action) => words.action(action, SAFE))
}
