import type { Context } from '../../context.js'
import type { Input, Outcome } from '../declare.js'
import { liveTarget, proposed, storeProposal } from '../shared/propose.js'
import type { changeThreshold } from './index.js'
import { parseThreshold, selfCall } from './settings-change.js'

export async function run(context: Context, input: Input<typeof changeThreshold>): Promise<Outcome> {
  const target = await liveTarget(context, input.account)
  const { owners, threshold } = target.live.safe
  const newThreshold = parseThreshold(input.threshold, owners.length)
  if (newThreshold === threshold) context.ui.warn(`The threshold is already ${threshold}.`)
  const transaction = await storeProposal(
    context,
    target,
    selfCall(target.address, 'changeThreshold', [BigInt(newThreshold)]),
    input,
  )
  return proposed(
    target,
    transaction,
    'Change threshold transaction created',
    { newThreshold, totalOwners: owners.length },
    [['Threshold', `${newThreshold} of ${owners.length}, from ${threshold}`]],
  )
}
