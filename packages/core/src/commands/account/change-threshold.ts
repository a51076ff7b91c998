import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { parseThreshold, selfCall } from '../../workflows/propose/settings-change.js'
import type { changeThreshold } from './index.js'

export const run: Run<typeof changeThreshold> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { owners, threshold } = account.live.safe
  const newThreshold = parseThreshold(input.threshold, owners.length)
  if (newThreshold === threshold) context.ui.warn(`The threshold is already ${threshold}.`)
  const call = selfCall(account.address, 'changeThreshold', [BigInt(newThreshold)])
  const transaction = await storeProposal(context, account, call, input)
  const data = { newThreshold, totalOwners: owners.length }
  return proposed(account, transaction, 'Change threshold transaction created', data, [
    ['Threshold', `${newThreshold} of ${owners.length}, from ${threshold}`],
  ])
}
