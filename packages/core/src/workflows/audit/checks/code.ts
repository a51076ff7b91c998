import { checkInstalled } from '../../../review/checks/installed.js'
import { finding } from '../../../review/findings.js'
import { SETTING_NAMES } from '../../../review/wording.js'
import type { Check } from './finding.js'

const GUARDS = [
  { setting: 'guard', blocked: 'every transaction, its own removal included', flag: '' },
  { setting: 'moduleGuard', blocked: 'every module', flag: ' --module' },
] as const

export const checkProxy: Check = ({ isProxy, delegate, words }) => {
  if (isProxy) return []
  const message = delegate
    ? `This address is an EIP-7702 account that runs the code at ${words.name(delegate)}. Its own key can move everything, with no owner.`
    : "The code at this address is not Safe's proxy. It answers as a Safe, and may obey others than its owners."
  return [finding('hidden-controller', message)]
}

export const checkCode: Check = ({ safe, words, account }) => [
  ...checkInstalled({ safeToday: safe, words }),
  ...GUARDS.flatMap(({ setting, blocked, flag }) => {
    const guard = safe[setting]
    if (!guard) return []
    const message = `The ${SETTING_NAMES[setting]} ${words.name(guard)} can block ${blocked}. Its rules are not known.`
    return [{ ...finding('unknown-guard', message), revoke: `safe account set-guard ${account} none${flag}` }]
  }),
]
