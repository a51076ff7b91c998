import { zeroAddress } from 'viem'
import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { assertVersion, contractOrNone, selfCall } from '../../workflows/propose/settings-change.js'
import type { setGuard } from './index.js'

export const run: Run<typeof setGuard> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  assertVersion(account, input.module ? '1.5.0' : '1.3.0', input.module ? 'module guard' : 'guard')
  const guard = await contractOrNone(context, account, input.guard, 'The guard')
  const call = selfCall(account.address, input.module ? 'setModuleGuard' : 'setGuard', [guard])
  const transaction = await storeProposal(context, account, call, input)
  return proposed(account, transaction, 'Set guard transaction created', { guard }, [
    [input.module ? 'Module guard' : 'Guard', guard === zeroAddress ? 'none' : guard],
  ])
}
