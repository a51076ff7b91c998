import { zeroAddress } from 'viem'
import type { Context } from '../../context.js'
import type { Input, Outcome } from '../declare.js'
import { liveTarget, proposed, storeProposal } from '../shared/propose.js'
import type { setGuard } from './index.js'
import { assertVersion, contractOrNone, selfCall } from './settings-change.js'

export async function run(context: Context, input: Input<typeof setGuard>): Promise<Outcome> {
  const target = await liveTarget(context, input.account)
  assertVersion(target, input.module ? '1.5.0' : '1.3.0', input.module ? 'module guard' : 'guard')
  const guard = await contractOrNone(context, target, input.guard, 'The guard')
  const transaction = await storeProposal(
    context,
    target,
    selfCall(target.address, input.module ? 'setModuleGuard' : 'setGuard', [guard]),
    input,
  )
  return proposed(target, transaction, 'Set guard transaction created', { guard }, [
    [input.module ? 'Module guard' : 'Guard', guard === zeroAddress ? 'none' : guard],
  ])
}
