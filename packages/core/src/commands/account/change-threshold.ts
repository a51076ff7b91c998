import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { givenOrAskedThreshold, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import type { changeThreshold } from './index.js'

export const run: Run<typeof changeThreshold> = async (context, input) => {
  const account = await openSettings(context, input)
  const { owners, threshold } = account.settings
  const newThreshold = await givenOrAskedThreshold(context, input.threshold, owners.length)
  if (newThreshold === threshold)
    context.ui.warn(
      `The threshold is already ${threshold}${account.buildsOn.length > 0 ? ' after the queued changes' : ''}.`,
    )
  const call = selfCall(account.address, 'changeThreshold', [BigInt(newThreshold)])
  const transaction = await storeSettingsChange(context, account, call)
  const data = { newThreshold, totalOwners: owners.length }
  return proposedChange(account, transaction, 'Change threshold transaction created', data, [
    ['Threshold', `${newThreshold} of ${owners.length}, from ${threshold}`],
  ])
}
