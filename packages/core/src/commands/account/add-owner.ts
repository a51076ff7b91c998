import type { Context } from '../../context.js'
import type { Input, Outcome } from '../declare.js'
import { resolveAddress } from '../shared/addresses.js'
import { liveTarget, proposed, storeProposal } from '../shared/propose.js'
import type { addOwner } from './index.js'
import { assertCanJoin, selfCall, thresholdAfter } from './settings-change.js'

export async function run(context: Context, input: Input<typeof addOwner>): Promise<Outcome> {
  const target = await liveTarget(context, input.account)
  const { owners } = target.live.safe
  const newOwner = await resolveAddress(context, target.chain, input.owner, 'The new owner')
  assertCanJoin(target.chain, newOwner, owners, target.address)
  const totalOwners = owners.length + 1
  const newThreshold = await thresholdAfter(context, target, input.threshold, totalOwners)
  const transaction = await storeProposal(
    context,
    target,
    selfCall(target.address, 'addOwnerWithThreshold', [newOwner, BigInt(newThreshold)]),
    input,
  )
  return proposed(target, transaction, 'Add owner transaction created', { newOwner, newThreshold, totalOwners }, [
    ['New owner', newOwner],
    ['Threshold', `${newThreshold} of ${totalOwners}`],
  ])
}
