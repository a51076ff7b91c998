import { leftOf } from '../../../network/spending-limits.js'
import { approval, isSettingChange, isUnlimited } from '../../../protocols/actions.js'
import { assetOf, limitPhrase } from '../../../protocols/allowance-module.js'
import { date, duration } from '../../../protocols/time.js'
import { FAULT } from '../../../review/checks/modules.js'
import { isBatch } from '../../../review/decode/calls.js'
import { callsIn, type ExplainedCall } from '../../../review/decode/explain.js'
import { finding } from '../../../review/findings.js'
import type { AuditedModule, DelayedCall } from '../modules.js'
import { type AuditFinding, type Check, type CheckFacts, callCommand, namesOf } from './finding.js'

const MOST_SAID = 5

type ModuleCheck = (module: AuditedModule, facts: CheckFacts) => AuditFinding[]

const disabling = ({ address, enabledOn }: AuditedModule, { account, words }: CheckFacts): string | undefined =>
  enabledOn === words.safe ? `safe account disable-module ${account} ${address}` : undefined

const whenExecutable = (time: bigint, { safe }: CheckFacts): string =>
  time <= safe.block.timestamp ? 'now' : `from ${date(time) ?? 'a time that will never come'}`

const checkKind: ModuleCheck = (module, facts) => {
  const { address, known, owner } = module
  const { words, accounts } = facts
  const [name, revoke] = [words.name(address), disabling(module, facts)]
  if (known?.faulty) return [{ ...finding('has-faulty-module', `${name} is enabled. ${FAULT}`), revoke }]
  if (known) return []
  const account = accounts.get(address)
  const remarks = [
    (account?.kind === 'key' || account?.kind === 'eip7702') && ' It is no contract: whoever has its key decides.',
    account?.kind === 'safe' && ` It is a Safe that needs ${account.threshold} of ${namesOf(facts, account.owners)}.`,
    owner && ` It says that its owner is ${words.name(owner)}.`,
  ]
  const message = `The module ${name} is not recognised, and can move every asset with no signature.`
  return [{ ...finding('unknown-module', message + remarks.filter(Boolean).join('')), revoke }]
}

function powerOfMembers({ delay }: AuditedModule): string {
  if (!delay) return 'as far as their roles allow, which was not read'
  return delay.cooldown === 0n ? 'in any way, at once' : `in any way, after a wait of ${duration(delay.cooldown)}`
}

const checkControllers: ModuleCheck = (module, facts) => {
  const { address, known, owner, members = [], delay, recovery } = module
  if (!known) return []
  const { words } = facts
  const name = words.name(address)
  const found: AuditFinding[] = []
  const permits = (message: string): number => found.push(finding('module-permission', message))
  if (module.isUnclaimed)
    found.push(finding('owner-takeover', `${name} was never set up. Anyone can do that, and so control the Safe.`))
  if (owner && owner !== words.safe)
    permits(`${name} is owned by ${words.name(owner)}, who can rewrite its rules, and so control the Safe.`)
  if (members.length > 0)
    permits(`These can act as the Safe through ${name}, ${powerOfMembers(module)}: ${namesOf(facts, members)}.`)
  if (delay?.cooldown === 0n) found.push(finding('delay-removed', `${name} has no cooldown, so it delays nothing.`))
  if (recovery?.guardians.length)
    permits(
      `${recovery.threshold} of these guardians can replace every owner through ${name}: ${namesOf(facts, recovery.guardians)}.`,
    )
  if (!known.official && known.family === 'other')
    permits(`${name} can move assets with no signature, by rules that were not read.`)
  return found.map((each) => ({ ...each, revoke: disabling(module, facts) }))
}

const checkLimits: ModuleCheck = ({ address, limits = [] }, { words, account }) =>
  limits
    .filter((limit) => limit.periodMinutes > 0n || leftOf(limit) > 0n)
    .map((limit) => {
      const { delegate, token, amount } = limit
      const code = isUnlimited(approval({ token, spender: delegate, amount })) ? 'unlimited-approval' : 'token-approval'
      const message = `${words.phrase(limitPhrase(limit))}, through ${words.name(address)}. Left now: ${words.amount(assetOf(token), leftOf(limit))}.`
      return {
        ...finding(code, message),
        revoke: callCommand(account, address, 'deleteAllowance(address,address)', delegate, token),
      }
    })

const checkRecovery: ModuleCheck = ({ address, recovery }, facts) => {
  if (!recovery?.waiting) return []
  const { owners, threshold, executableAt } = recovery.waiting
  const message = `A recovery waits in ${facts.words.name(address)}, and anyone can finish it ${whenExecutable(executableAt, facts)}. It hands the Safe to ${threshold} of ${namesOf(facts, owners)}.`
  return [{ ...finding('pending-recovery', message), revoke: callCommand(facts.account, address, 'cancelRecovery()') }]
}

const takesControl = ({ operation, library, problem, actions }: ExplainedCall): boolean =>
  (operation === 1 && !library) || problem !== undefined || actions.some(isSettingChange)

function inWords(call: ExplainedCall, { words }: CheckFacts): string[] {
  if (call.operation === 1 && !call.library) return [`DELEGATECALL the unknown code at ${call.to}`]
  if (isBatch(call)) return []
  const said = call.actions.map((action) => words.action(action, call.from))
  const isAllSaid = said.length > 0 && (call.decoding || call.data === '0x')
  return isAllSaid
    ? said
    : [...said, `Call ${call.decoding?.entry.name ?? call.data.slice(0, 10)} on ${words.name(call.to)}`]
}

function checkDelayed(
  module: AuditedModule,
  { number, executableAt, call }: DelayedCall,
  facts: CheckFacts,
): AuditFinding {
  const { chain, words, account } = facts
  const calls = callsIn(chain, words.safe, call ? [call] : [])
  // What takes control is said first, so that it cannot hide at the end of a long batch.
  const ordered = [...calls.filter(takesControl), ...calls.filter((each) => !takesControl(each))]
  const said = ordered.flatMap((each) => inWords(each, facts))
  const more = said.length > MOST_SAID ? `; and ${said.length - MOST_SAID} more` : ''
  const what = call
    ? said.slice(0, MOST_SAID).join('; ') + more
    : 'What it does is not known, and it may replace every owner'
  const message = `Call ${number} waits in ${words.name(module.address)}, and anyone can execute it ${whenExecutable(executableAt, facts)}: ${what}.`
  const cancelling = callCommand(account, module.address, 'setTxNonce(uint256)', number + 1n)
  return {
    ...finding(!call || calls.some(takesControl) ? 'pending-recovery' : 'delayed-call', message),
    revoke: module.owner === words.safe ? cancelling : disabling(module, facts),
  }
}

const checkDelay: ModuleCheck = (module, facts) =>
  (module.delay?.waiting ?? []).map((waiting) => checkDelayed(module, waiting, facts))

/** Whoever can queue a takeover can also bury it under harmless calls. */
const checkUnreadCalls: ModuleCheck = (module, facts) => {
  if (!module.delay?.unread) return []
  const message = `Older calls wait in ${facts.words.name(module.address)} and were not read: ${module.delay.unread} in all. One may replace every owner.`
  return [{ ...finding('pending-recovery', message), revoke: disabling(module, facts) }]
}

const MODULE_CHECKS = [checkKind, checkControllers, checkLimits, checkRecovery, checkUnreadCalls, checkDelay]

export const checkModules: Check = (facts) =>
  facts.modules.flatMap((module) => MODULE_CHECKS.flatMap((check) => check(module, facts)))
