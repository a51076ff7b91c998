import { zeroAddress } from 'viem'
import type { Action, AddressSetting } from '../../protocols/actions.js'
import { isHandler, isSingleton } from '../../safe/deployments.js'
import { type Finding, finding } from '../findings.js'
import { SETTING_NAMES } from '../wording.js'
import type { ActionFacts } from './facts.js'

// Changes to the code that runs as the Safe or for it: its singleton, handler, guards and modules.

function itWas(setting: AddressSetting, { before, words }: ActionFacts): string {
  const old = before?.[setting]
  return old ? ` It was ${words.name(old)}.` : ''
}

export function checkSingleton(action: Action, facts: ActionFacts): Finding[] {
  if (action.kind !== 'slot' || action.setting !== 'singleton') return []
  const [{ sentence, words }, was] = [facts, itWas('singleton', facts)]
  if (isSingleton(words.contractAt(action.address))) return [finding('official-upgrade', `${sentence}.${was}`)]
  const message = `${sentence}. That is no official Safe: whoever wrote it controls everything from then on.${was}`
  return [finding('singleton-change', message)]
}

export function checkFallbackHandler(action: Action, facts: ActionFacts): Finding[] {
  const { sentence, words } = facts
  if (action.kind === 'extension' && action.contract !== zeroAddress)
    return [finding('fallback-handler-change', `${sentence}. It may then accept signatures in the Safe's name.`)]
  if (action.kind !== 'slot' || action.setting !== 'fallbackHandler') return []
  if (action.address === zeroAddress || isHandler(words.contractAt(action.address))) return []
  const message = `${sentence}. That is no official handler: it adds functions to the Safe, and may accept signatures in its name.`
  return [finding('fallback-handler-change', message + itWas('fallbackHandler', facts))]
}

export function checkGuard(action: Action, facts: ActionFacts): Finding[] {
  if (action.kind !== 'slot' || (action.setting !== 'guard' && action.setting !== 'moduleGuard')) return []
  const { setting, address } = action
  const [{ sentence, before }, was] = [facts, itWas(setting, facts)]
  if (address === zeroAddress)
    return before && !before[setting]
      ? []
      : [finding('guard-change', `${sentence}. Whatever it forbade becomes possible.${was}`)]
  const blocked = setting === 'guard' ? 'every transaction, its own removal included' : 'every module'
  return [
    finding('guard-change', `${sentence}. A faulty or hostile ${SETTING_NAMES[setting]} can block ${blocked}.${was}`),
  ]
}

export function checkModule(action: Action, { sentence, words }: ActionFacts): Finding[] {
  if (action.kind !== 'module' || !action.enabled) return []
  const power = 'can move every asset and change every owner, with no signature'
  if (action.sentence) return [finding('module-enabled', `${sentence}. It needs no owner's signature for that.`)]
  if (action.safe === words.safe) return [finding('module-enabled', `${sentence}. A module ${power}.`)]
  const message = `${sentence}. If that is a Safe, the module ${power}. If it is a modifier, the module can act through it.`
  return [finding('module-enabled', message)]
}
