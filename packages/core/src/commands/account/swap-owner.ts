import type { Run } from '../../command-line/declare.js'
import { proposed } from '../../command-line/results/proposed.js'
import { predecessorOf } from '../../safe/abi.js'
import { openLiveAccount, storeProposal } from '../../workflows/propose/propose.js'
import { assertCanJoin, assertIsOwner, selfCall } from '../../workflows/propose/settings-change.js'
import { resolveAddress } from '../../workflows/resolve/addresses.js'
import type { swapOwner } from './index.js'

export const run: Run<typeof swapOwner> = async (context, input) => {
  const account = await openLiveAccount(context, input.account)
  const { owners } = account.live.safe
  const oldOwner = await resolveAddress(context, account.chain, input.oldOwner, 'The old owner')
  const newOwner = await resolveAddress(context, account.chain, input.newOwner, 'The new owner')
  assertIsOwner(account, oldOwner)
  assertCanJoin(account.chain, newOwner, owners, account.address)
  const call = selfCall(account.address, 'swapOwner', [predecessorOf(owners, oldOwner), oldOwner, newOwner])
  const transaction = await storeProposal(context, account, call, input)
  return proposed(account, transaction, 'Swap owner transaction created', { oldOwner, newOwner }, [
    ['Removes', oldOwner],
    ['New owner', newOwner],
  ])
}
