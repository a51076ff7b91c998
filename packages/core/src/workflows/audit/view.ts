import type { Address } from 'viem'
import { unofficialHandler, unofficialSingleton } from '../../review/checks/installed.js'
import { settingsOf } from '../../review/simulate/settings.js'
import { BADGES } from '../../review/view/findings.js'
import { type Group, groupsOf } from '../../review/view/groups.js'
import { findingsVerdict } from '../../review/view/verdict.js'
import { labelled } from '../../store/address-book.js'
import { fields, indent, plural, unbroken } from '../../view/layout.js'
import { cyan, dim, type Inline, type Line, red, yellow } from '../../view/text.js'
import { revokeCommand } from './checks/approvals.js'
import type { AuditFinding, CheckFacts } from './checks/finding.js'
import type { AuditedModule } from './modules.js'
import type { Gap } from './source.js'

/** Of one code. A spam token can claim thousands of approvals, and the Safe's own come before them. */
const MOST_SHOWN = 100
const ELSEWHERE = {
  same: 'the same owners',
  different: yellow('OTHERS may control it'),
  'not-deployed': 'not deployed',
  'not-a-safe': yellow('no Safe, but another contract'),
}
const KINDS = { key: '', contract: ' a contract', eip7702: ' an EIP-7702 account' }

const isComplete = ({ gaps, unreadExecutions }: CheckFacts): boolean =>
  gaps.length === 0 && unreadExecutions.length === 0

function summaryLines(facts: CheckFacts): Line[] {
  const { chain, safe, words, accounts, modules, approvals, delegatecalls, unreadExecutions, otherChains, gaps } = facts
  const marked = (address: Address | undefined, isUnknown: unknown): Inline =>
    address ? [words.name(address), isUnknown ? red(' UNKNOWN') : ''] : 'none'
  function ownerLine(owner: Address): Inline {
    const account = accounts.get(owner)
    if (account?.kind !== 'safe') return [words.name(owner), dim(account ? KINDS[account.kind] : '')]
    return [words.name(owner), dim(` a Safe, ${account.threshold} of ${account.owners.length}`)]
  }
  const moduleLine = ({ address, known, enabledOn, owner }: AuditedModule): Inline => [
    words.name(address),
    known ? '' : red(' UNKNOWN'),
    dim(enabledOn === words.safe ? '' : `, through ${enabledOn}`),
    dim(known && owner ? `, owned by ${owner === words.safe ? 'this Safe' : words.name(owner)}` : ''),
  ]
  /** A part with a gap never reads "none". */
  function listed(part: Gap['part'], lines: Inline[], none = 'none'): Inline[] {
    const hasGap = gaps.some((gap) => gap.part === part) || (part === 'history' && unreadExecutions.length > 0)
    if (hasGap) return [...lines, yellow('NOT FULLY READ')]
    return lines.length > 0 ? lines : [none]
  }
  const counted = (count: number, noun: string, after = ''): Inline[] =>
    count > 0 ? [plural(count, noun) + after] : []
  return fields([
    ['Safe', labelled(words.labels, words.safe)],
    ['Chain', `${chain.name} (${chain.chainId}), at block ${safe.block.number}`],
    ['Code', facts.isProxy ? marked(safe.singleton, unofficialSingleton(safe, words)) : red('UNKNOWN: no Safe proxy')],
    ['Handler', marked(safe.fallbackHandler, unofficialHandler(safe, words))],
    ['Guard', marked(safe.guard, true)],
    ['Module guard', safe.moduleGuard && marked(safe.moduleGuard, true)],
    ['Threshold', `${safe.threshold} of ${safe.owners.length}`],
    ['Owners', ...listed('owners', safe.owners.map(ownerLine))],
    ['Modules', ...listed('modules', modules.map(moduleLine))],
    ['Approvals', ...listed('approvals', counted(approvals.length, 'live approval'))],
    [
      'Past',
      ...listed(
        'history',
        counted(delegatecalls.length, 'delegatecall', ' to unknown code'),
        'no delegatecall to unknown code',
      ),
    ],
    [
      'Other chains',
      ...listed(
        'other-chains',
        otherChains.map(({ name, status }) => [`${name}: `, ELSEWHERE[status]]),
        'none saved',
      ),
    ],
  ])
}

function findingLines(findings: Group<AuditFinding>): Line[] {
  const entries = findings
    .slice(0, MOST_SHOWN)
    .flatMap(({ message, revoke }): Line[] => [
      { prefix: '', body: message, hang: 2 },
      ...indent(revoke ? [unbroken([dim('Revoke: '), cyan(revoke)])] : []),
    ])
  if (findings.length > MOST_SHOWN) entries.push(`And ${findings.length - MOST_SHOWN} more, which --json lists.`)
  return ['', BADGES[findings[0].level](findings[0].code), ...indent(entries)]
}

export const auditLines = (facts: CheckFacts, findings: readonly AuditFinding[]): Line[] => [
  ...summaryLines(facts),
  ...groupsOf(findings, ({ code }) => code).flatMap(findingLines),
  '',
  findingsVerdict(findings),
]

/** An audit as the fields of `--json`. */
export function auditFields(facts: CheckFacts, findings: readonly AuditFinding[]): object {
  const { safe, words, account, modules, delegatecalls, unreadExecutions, hidden, otherChains, gaps } = facts
  return {
    ...{ block: safe.block.number, complete: isComplete(facts), findings },
    ...{ version: safe.version, ...settingsOf(safe), modules, accounts: Object.fromEntries(facts.accounts) },
    approvals: facts.approvals.map((live) => ({ ...live, revoke: revokeCommand(account, live) })),
    ...{ delegatecalls, unreadExecutions, hidden, otherChains, gaps, confirmation: facts.confirmation },
    tokenClaims: Object.fromEntries(words.tokens),
  }
}
