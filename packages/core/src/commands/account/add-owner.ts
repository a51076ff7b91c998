import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { assertCanJoin, selfCall, thresholdAfter } from '../../workflows/propose/settings-change.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { addOwner } from './index.js'

export const run: Run<typeof addOwner> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { owners } = account.live.safe
  const newOwner = await resolveAddress(context, account.chain, input.owner, 'The new owner')
  assertCanJoin(account.chain, newOwner, owners, account.address)
  const totalOwners = owners.length + 1
  const newThreshold = await thresholdAfter(context, account, input.threshold, totalOwners)
  const call = selfCall(account.address, 'addOwnerWithThreshold', [newOwner, BigInt(newThreshold)])
  const transaction = await storeProposal(context, account, call, input)
  return proposed(account, transaction, 'Add owner transaction created', { newOwner, newThreshold, totalOwners }, [
    ['New owner', newOwner],
    ['Threshold', `${newThreshold} of ${totalOwners}`],
  ])
}
