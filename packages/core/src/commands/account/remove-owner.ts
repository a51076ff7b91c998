import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { badInput } from '../../errors.js'
import { predecessorOf } from '../../safe/abi.js'
import { givenOrAskedOwner, selfCall, thresholdAfter } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import type { removeOwner } from './index.js'

export const run: Run<typeof removeOwner> = async (context, input) => {
  const account = await openSettings(context, input)
  const { owners } = account.settings
  const removedOwner = await givenOrAskedOwner(context, account, input.owner, 'The owner')
  const totalOwners = owners.length - 1
  if (totalOwners === 0) throw badInput('A Safe cannot lose its last owner.', 'Use `safe account swap-owner`.')
  const newThreshold = await thresholdAfter(context, account, input.threshold, totalOwners)
  const call = selfCall(account.address, 'removeOwner', [
    predecessorOf(owners, removedOwner),
    removedOwner,
    BigInt(newThreshold),
  ])
  const transaction = await storeSettingsChange(context, account, call)
  const data = { removedOwner, newThreshold, totalOwners }
  return proposedChange(account, transaction, 'Remove owner transaction created', data, [
    ['Removes', removedOwner],
    ['Threshold', `${newThreshold} of ${totalOwners}`],
  ])
}
