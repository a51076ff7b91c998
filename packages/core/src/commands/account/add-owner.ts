import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { givenOrAskedNewOwner, selfCall, thresholdAfter } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import type { addOwner } from './index.js'

export const run: Run<typeof addOwner> = async (context, input) => {
  const account = await openSettings(context, input)
  const { owners } = account.settings
  const newOwner = await givenOrAskedNewOwner(context, account, input.owner)
  const totalOwners = owners.length + 1
  const newThreshold = await thresholdAfter(context, account, input.threshold, totalOwners)
  const call = selfCall(account.address, 'addOwnerWithThreshold', [newOwner, BigInt(newThreshold)])
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(
    account,
    transaction,
    'Add owner transaction created',
    { newOwner, newThreshold, totalOwners },
    [
      ['New owner', newOwner],
      ['Threshold', `${newThreshold} of ${totalOwners}`],
    ],
  )
}
