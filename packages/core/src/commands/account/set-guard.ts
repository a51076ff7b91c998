import { zeroAddress } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { givenOrAsked } from '../../view/questions.js'
import { assertVersion, contractOrNone, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import { anyAddress } from '../../workflows/resolve/address-questions.js'
import type { setGuard } from './index.js'

export const run: Run<typeof setGuard> = async (context, input) => {
  const account = await openSettings(context, input)
  assertVersion(account, input.module ? '1.5.0' : '1.3.0', input.module ? 'module guard' : 'guard')
  const question = anyAddress(context, account.chain, 'The guard, or none', [account.address])
  const guard = await givenOrAsked(context.ui, input.guard, 'The guard', question, (text, what) =>
    contractOrNone(context, account, text, what),
  )
  const call = selfCall(account.address, input.module ? 'setModuleGuard' : 'setGuard', [guard])
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(account, transaction, 'Set guard transaction created', { guard }, [
    [input.module ? 'Module guard' : 'Guard', guard === zeroAddress ? 'none' : guard],
  ])
}
