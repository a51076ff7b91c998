import type { SafeMessage } from '../../formats/message.js'
import type { TypedData } from '../../formats/typed-data.js'
import type { MessageMeaning } from '../../protocols/define.js'
import { hasKnownType } from '../../protocols/lookup.js'
import { brief } from '../../view/harmless.js'
import type { ControlFacts } from '../control-facts.js'
import type { ExplainedCall } from '../decode/explain.js'
import { type Finding, finding, gravestFirst } from '../findings.js'
import { actionChecker, checkCalls } from './calls.js'
import { checkControl } from './control.js'
import type { Facts } from './facts.js'
import { checkLookalikesInMessage } from './lookalike.js'
import { checkTypedReceiver } from './named-receiver.js'
import { checkReplay } from './replay.js'
import { checkHashAsText, checkSignIn } from './text-message.js'
import { checkTokenSymbols } from './token-symbol.js'

export interface MessageFacts extends Facts {
  message: SafeMessage
  meaning?: MessageMeaning
  /** Of the other Safe's transaction that it is, if it is one. */
  calls: readonly ExplainedCall[]
  control?: ControlFacts
}

function checkSignedControl({ domain }: TypedData, { meaning, control, calls, words }: MessageFacts): Finding[] {
  if (!meaning?.transaction || !control) return []
  const proposal = { safe: meaning.transaction.safe, signsChainId: domain.chainId !== undefined }
  return checkControl({ proposal, control, calls, words })
}

/** A type that is not known to the letter may allow more than any meaning that was read into it. */
function checkRecognised(typed: TypedData, facts: MessageFacts): Finding[] {
  const { meaning, calls } = facts
  if (meaning ? meaning.unknown || hasKnownType(typed) : calls.length > 0) return []
  const kind = brief(typed.primaryType, 60)
  const text = meaning
    ? `This ${kind} has other fields than any known one, so it may allow more or other things than are shown in words.`
    : `This ${kind} is no kind of message that is known here. Its signature may let others take the Safe's assets.`
  return [finding('unrecognised-message', text), ...checkTypedReceiver(typed, facts)]
}

export function checkMessage(facts: MessageFacts): Finding[] {
  const { message, calls, words, meaning } = facts
  const { actions = [], unknown, unverified } = meaning ?? {}
  const { content, safe, chainId } = message
  if (typeof content === 'string')
    return [...checkSignIn(content, message), ...checkHashAsText(content), ...checkReplay(message)]
  const checkAction = actionChecker(facts)
  const found = actions.flatMap((action) => checkAction(action, safe))
  for (const payment of actions.filter(({ kind }) => kind === 'transfer'))
    found.push(finding('token-approval', `Whoever holds this signature can do this: ${words.action(payment, safe)}.`))
  found.push(...checkRecognised(content, facts))
  if (unverified) {
    const text = `${words.name(unverified.to)} is not known to be ${unverified.assumes}, so it may not keep to what is shown.`
    found.push(finding('unverified-contract', text))
  }
  if (actions.length + calls.length === 0) {
    const text = 'What this kind of message allows is not known here. An order, for one, can give assets away.'
    found.push(finding('unknown-message', text))
  }
  found.push(...checkLookalikesInMessage(content, actions, calls, facts), ...checkTokenSymbols(facts))
  for (const each of checkCalls(calls, facts)) found.push(each)
  found.push(...checkSignedControl(content, facts))
  if (calls.length > 0) {
    const text = "This message is another Safe's transaction, and was not simulated. `safe tx sign --as` does that."
    found.push(finding('not-simulated', text))
  }
  if (unknown) found.push(finding('undecoded-call', words.phrase(unknown)))
  const forChain = content.domain.chainId?.toString() ?? chainId
  if (forChain !== chainId)
    found.push(finding('other-chain', `The message is for chain ${forChain}, and this Safe is on chain ${chainId}.`))
  return gravestFirst([...found, ...checkReplay(message)])
}
