import type { Run } from '../../command-line/declare.js'
import { failureOn } from '../../command-line/results/fail-on.js'
import { checkAudit } from '../../workflows/audit/checks/audit.js'
import { gatherFacts } from '../../workflows/audit/gather.js'
import { auditFields, auditLines } from '../../workflows/audit/view.js'
import { accountFields, accountWord, resolveAccount } from '../../workflows/resolve/accounts.js'
import type { audit } from './index.js'

export const run: Run<typeof audit> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const facts = { ...(await gatherFacts(context, account)), account: accountWord(account) }
  const findings = checkAudit(facts)
  return {
    message: 'Safe audited',
    data: { ...accountFields(account), ...auditFields(facts, findings) },
    view: auditLines(facts, findings),
    failure: failureOn(input.failOn, 'audit', findings),
  }
}
