import { checkWitnesses } from '../../../review/checks/witnesses.js'
import { finding, gravestFirst } from '../../../review/findings.js'
import { checkApprovals } from './approvals.js'
import { checkCode, checkProxy } from './code.js'
import type { Check } from './finding.js'
import { checkModules } from './modules.js'
import { checkLoneKeys, checkOtherChains, checkOwners, checkThreshold } from './owners.js'
import { checkPast } from './past.js'

const AUDIT_CHECKS: readonly Check[] = [
  ({ confirmation }) => (confirmation ? checkWitnesses(confirmation) : []),
  checkProxy,
  checkCode,
  checkThreshold,
  checkLoneKeys,
  checkOwners,
  checkModules,
  checkApprovals,
  checkOtherChains,
  checkPast,
  ({ gaps }) => gaps.map(({ message }) => finding('audit-incomplete', message)),
]

export const checkAudit: Check = (facts) => gravestFirst(AUDIT_CHECKS.flatMap((check) => check(facts)))
