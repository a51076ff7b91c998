import type { Address } from 'viem'
import type { SafeSettings } from '../../network/safe-state.js'
import { type Action, isSettingChange } from '../../protocols/actions.js'
import type { ExplainedCall } from '../decode/explain.js'
import type { Finding } from '../findings.js'
import { applyChange } from '../simulate/settings.js'
import { checkApproval } from './approval.js'
import { checkDelegatecall } from './delegatecall.js'
import type { Facts } from './facts.js'
import { checkLeftInRouter } from './left-in-router.js'
import { checkLookalike, checkLookalikeArguments, checkLookalikeContract } from './lookalike.js'
import { checkExtensionCall, checkNewModule } from './modules.js'
import { checkAssumption, checkNamedOnly } from './named-only.js'
import { checkNamedReceiver } from './named-receiver.js'
import { checkOrder } from './order.js'
import { checkOtherContracts } from './other-contracts.js'
import { checkOwners } from './owners.js'
import { checkPower } from './powers.js'
import { checkReceiver } from './receiver.js'
import { checkOtherChainRecipient, checkRecipient } from './recipient.js'
import { checkRefund } from './refund.js'
import { checkFallbackHandler, checkGuard, checkModule, checkSingleton } from './safe-code.js'
import { checkNoCode, checkUndecoded } from './undecoded.js'

const CALL_CHECKS = [
  ...[checkDelegatecall, checkNoCode, checkUndecoded, checkLookalikeContract, checkLookalikeArguments, checkRefund],
  ...[checkNamedOnly, checkAssumption, checkExtensionCall, checkNamedReceiver],
]

const ACTION_CHECKS = [
  ...[checkLookalike, checkRecipient, checkOtherChainRecipient, checkApproval, checkOtherContracts],
  ...[checkOwners, checkSingleton, checkFallbackHandler, checkGuard, checkModule],
  ...[checkNewModule, checkPower, checkReceiver, checkOrder],
]

/** Checks actions one after another, because a change of settings affects the next. */
export function actionChecker(facts: Facts, initial?: SafeSettings): (action: Action, from: Address) => Finding[] {
  let settings = initial
  return (action, from) => {
    const before = isSettingChange(action) && action.safe === facts.words.safe ? settings : undefined
    const after = before && isSettingChange(action) ? applyChange(before, action) : undefined
    settings = after ?? settings
    const actionFacts = { ...facts, sentence: facts.words.action(action, from), caller: from, before, after }
    return ACTION_CHECKS.flatMap((check) => check(action, actionFacts))
  }
}

/** What decoding alone shows of each call, at any depth. */
export function checkCalls(calls: readonly ExplainedCall[], facts: Facts, settings?: SafeSettings): Finding[] {
  const checkAction = actionChecker(facts, settings)
  const found = calls.flatMap((call) =>
    [
      ...CALL_CHECKS.flatMap((check) => check(call, facts)),
      ...call.actions.flatMap((action) => checkAction(action, call.from)),
    ].map((each) => ({ ...each, call: call.path })),
  )
  return [...found, ...checkLeftInRouter(calls, facts)]
}
