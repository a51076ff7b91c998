import type { Run } from '../../command-line/declare.js'
import { proposedChange } from '../../command-line/results/proposed.js'
import { predecessorOf } from '../../safe/abi.js'
import { givenOrAskedNewOwner, givenOrAskedOwner, selfCall } from '../../workflows/propose/settings-change.js'
import { openSettings, storeSettingsChange } from '../../workflows/propose/settings-proposal.js'
import type { swapOwner } from './index.js'

export const run: Run<typeof swapOwner> = async (context, input) => {
  const account = await openSettings(context, input)
  const { owners } = account.settings
  const oldOwner = await givenOrAskedOwner(context, account, input.oldOwner, 'The old owner')
  const newOwner = await givenOrAskedNewOwner(context, account, input.newOwner)
  const call = selfCall(account.address, 'swapOwner', [predecessorOf(owners, oldOwner), oldOwner, newOwner])
  const transaction = await storeSettingsChange(context, account, call)
  return proposedChange(account, transaction, 'Swap owner transaction created', { oldOwner, newOwner }, [
    ['Removes', oldOwner],
    ['New owner', newOwner],
  ])
}
